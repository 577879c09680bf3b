"""Marts built by a workspace, or a host project, that still has an earlier release's dbt models."""

from typing import Any

from train.compat.saved_settings import check_within_horizon, is_first_release, with_named_method

# What stands in for the columns that the first release's marts lack.
STAND_INS = {"lane_count": "1", "label_units": "actual", "open_part": "1"}
STAND_INS |= {"baseline_units": "level", "level_noise": "null", "level_zero_share": "null"}


def with_later_settings(resolved: dict[str, Any]) -> dict[str, Any]:
    """The settings that came later, at the values under which the trainer does what it did then."""
    resolved = with_named_method(resolved)
    resolved = {"model_columns": model_columns(resolved.get("series", []))} | resolved
    if not is_first_release(resolved):
        return resolved
    check_within_horizon(resolved)
    later = {"holdout_length": resolved["stride"], "fold_step": resolved["stride"], "known_columns": {}}
    later |= {"has_baseline": False, "has_seasons": False}
    return later | resolved | {"column_stand_ins": STAND_INS}


def model_columns(keys: list[str]) -> dict[str, str]:
    """As the macro of this name has them."""
    taken = {str(key).lower() for key in keys}
    return {name: f"{name}_units" if name in taken else name for name in ("model_forecast", "model_error")}


def earlier_budget(resolved: dict[str, Any]) -> str:
    """SQL that stands in for `training_budget`. Where those marts have its columns at all, they are in `origins`."""
    pooled_rows = "pooled_rows" if resolved.get("rows_follow_series") else resolved["pooled_rows"]
    is_quick = "is_quick" if "quick_settings" in resolved else "false"
    return f"(select {pooled_rows} as pooled_rows, {is_quick} as is_quick from origins limit 1)"
