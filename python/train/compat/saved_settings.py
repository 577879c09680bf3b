"""Models that an earlier version saved. Their features are built as they were then, whatever today's defaults are."""

import json
from typing import Any

SHAPED_BY = (
    *("features", "groups", "group_stats", "ratios", "lags", "target_lags", "half_lives", "weekday_weeks", "memory"),
    *("calendar_parts", "relative_features", "min_category_count", "max_categories", "zeros_before_first_sale"),
    *("strategies", "objective", "anchor", "two_stage", "target_transform", "order_model", "planned"),
)


def is_first_release(settings: dict[str, Any]) -> bool:
    return settings.get("sql_edition", 1) < 3


def environment_for(trained: dict[str, Any]) -> dict[str, str]:
    """What tells dbt to build for these models. It is no var, which a workspace's older models would refuse."""
    if not is_first_release(trained):
        # The third edition's default families for a log metric differ from today's.
        is_third = trained["sql_edition"] == 3
        return {"SHELFCAST_SAVED_SETTINGS": json.dumps({"features": trained["features"]})} if is_third else {}
    kept = {name: value for name, value in trained.items() if name in SHAPED_BY or "_window" in name}
    return {"SHELFCAST_SAVED_SETTINGS": json.dumps(kept | {"cap_outliers": False, "trust_plans": True})}
