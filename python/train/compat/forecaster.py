"""Forecasters that were saved before `forecaster.json` named their method."""

from typing import Any


def with_method(saved: dict[str, Any]) -> dict[str, Any]:
    """Only the default method has a model of the spread, which it keeps under "calibration"."""
    return {"method": "default" if "booster" in saved["calibration"] else "plain"} | saved
