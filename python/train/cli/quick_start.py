"""Loads LightGBM without scikit-learn, which it would take along if that is installed. That takes two seconds."""

import sys
from importlib import import_module


def load_lightgbm_alone() -> None:
    """Not for a command that trains on Dask, which goes through LightGBM's classes for scikit-learn."""
    if "sklearn" not in sys.modules:
        sys.modules["sklearn"] = None  # type: ignore[assignment]
        try:
            import_module("train.models.trees")
        finally:
            del sys.modules["sklearn"]
