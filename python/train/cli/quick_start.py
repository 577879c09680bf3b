"""What a command does first, to start sooner. docs/speed.md has the savings."""

import sys
from importlib import import_module

from train.build.dbt import start_dbt_ahead


def warm_up(will_build: bool, on_dask: bool = False) -> None:
    """To be called before any large library is imported."""
    if will_build:
        start_dbt_ahead()
    # Dask trains through LightGBM's classes for scikit-learn.
    if not on_dask:
        load_lightgbm_alone()


def load_lightgbm_alone() -> None:
    """LightGBM would take scikit-learn along, if that is installed."""
    if "sklearn" not in sys.modules:
        sys.modules["sklearn"] = None  # type: ignore[assignment]
        try:
            import_module("train.models.trees")
        finally:
            del sys.modules["sklearn"]
