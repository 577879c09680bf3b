"""The one place that reads people's files: as text first, then typed by what the whole column shows."""

from train.files.extract import digest, stamp
from train.files.layout import Column, Dialect, Layout, plain_name, suggestion
from train.files.paths import Source, find_files
from train.files.period_names import unit_of
from train.files.spellings import WEEKDAYS, is_total, mentions_total, without_total
from train.files.table import Reader, Table

__all__ = [
    "WEEKDAYS",
    "Column",
    "Dialect",
    "Layout",
    "Reader",
    "Source",
    "Table",
    "digest",
    "find_files",
    "is_total",
    "mentions_total",
    "plain_name",
    "stamp",
    "suggestion",
    "unit_of",
    "without_total",
]
