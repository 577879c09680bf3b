"""Import a user's own files as typed Parquet, and say what was understood."""

from train.intake.sources import import_sources
from train.intake.summary import Summary

__all__ = ["Summary", "import_sources"]
