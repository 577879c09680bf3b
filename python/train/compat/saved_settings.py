"""Models that an earlier version saved. Their features are built as they were then, whatever today's defaults are."""

import json
from typing import Any

from train.errors import ShelfcastError

SHAPED_BY = (
    *("features", "groups", "group_stats", "ratios", "lags", "target_lags", "half_lives", "weekday_weeks", "memory"),
    *("calendar_parts", "relative_features", "min_category_count", "max_categories", "zeros_before_first_sale"),
    *("strategies", "objective", "anchor", "two_stage", "target_transform", "order_model", "planned"),
)


def is_first_release(settings: dict[str, Any]) -> bool:
    return settings.get("sql_edition", 1) < 3


def has_earlier_baseline(settings: dict[str, Any]) -> bool:
    """Before the seventh edition it had no growth, and known columns kept their yearly wave."""
    return bool(settings.get("has_baseline")) and settings["sql_edition"] < 7


def for_earlier_baseline(trained: dict[str, Any]) -> dict[str, Any]:
    """Its models correct for growth, for known columns' seasons and for a cautious season themselves."""
    # A season was held back by the evidence of 3% of a year.
    prior = 0.03 * trained["cycles_per_year"]
    return {"carries_growth": False, "evens_known_columns": False, "fixed_season_prior": prior}


def with_named_method(resolved: dict[str, Any]) -> dict[str, Any]:
    """Settings from before the seventh edition do not name their method."""
    if "method" in resolved:
        return resolved
    if not resolved.get("has_baseline"):
        return resolved | {"method": "plain", "method_needs": {}, "presets": []}
    strategies = [["direct", "pooled"], ["pooled", "direct"], ["pooled"]]
    needs = {"objective": ["robust"], "strategies": strategies, "anchor": [True], "two_stage": [False]}
    return resolved | {"method": "default", "method_needs": needs, "presets": []}


def check_within_horizon(resolved: dict[str, Any]) -> None:
    """The first release's dbt models leave this check to the trainer."""
    for name, periods in (("horizons", resolved["horizons"]), ("cover", [resolved["cover"] or 1])):
        if max(periods, default=1) > resolved["last_horizon"]:
            raise ShelfcastError(
                f'setting "{name}" reaches {max(periods)}, past the horizon of {resolved["last_horizon"]}. '
                "Lower it, or raise the horizon."
            )


def is_reworded_by_upgrade(trained: dict[str, Any], parents: list[str]) -> bool:
    """Whether a user's model reads demand_by_cycle, which was a table then, and is now part of the reader's SQL."""
    return is_first_release(trained) and "model.shelfcast.demand_by_cycle" in parents


def environment_for(trained: dict[str, Any]) -> dict[str, str]:
    """What tells dbt to build for these models. It is no var, which a workspace's older models would refuse."""
    if not is_first_release(trained):
        # The third edition's default families for a log metric differ from today's.
        kept = {"features": trained["features"]} if trained["sql_edition"] == 3 else {}
        kept |= for_earlier_baseline(trained) if has_earlier_baseline(trained) else {}
        return {"SHELFCAST_SAVED_SETTINGS": json.dumps(kept)} if kept else {}
    kept = {name: value for name, value in trained.items() if name in SHAPED_BY or "_window" in name}
    return {"SHELFCAST_SAVED_SETTINGS": json.dumps(kept | {"cap_outliers": False, "trust_plans": True})}
