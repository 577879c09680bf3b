"""Marts built by a workspace, or a host project, that still has the first release's dbt models."""

from typing import Any

# What stands in for the columns that those marts lack.
STAND_INS = {"lane_count": "1", "label": "actual", "open_part": "1"}


def with_later_settings(resolved: dict[str, Any]) -> dict[str, Any]:
    """The settings that came later, at the values under which the trainer does what it did then."""
    if resolved.get("sql_edition", 1) >= 3:
        return resolved
    later = {"holdout_length": resolved["stride"], "fold_step": resolved["stride"], "known_columns": {}}
    return later | resolved | {"column_stand_ins": STAND_INS}
