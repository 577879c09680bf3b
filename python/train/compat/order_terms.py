"""Earlier orders had fewer terms and columns, and with only a service level or costs they had no `order_terms`."""

from collections.abc import Collection
from typing import Any

import duckdb
import pyarrow as pa

from train.settings import Settings
from train.sql import quoted

FIRST_COLUMNS = (
    *("series_id", "origin", "order_quantity", "cover_periods", "service_level", "expected_demand"),
    *("demand_to_cover", "stock", "unit_value"),
)


def with_planned_orders(resolved: dict[str, Any]) -> dict[str, Any]:
    if "has_supply_terms" in resolved:
        return resolved
    has_terms = bool(resolved.get("plans_orders"))
    has_aim = resolved["service_level"] is not None or bool(resolved["underage_cost"] and resolved["overage_cost"])
    later = {"has_supply_terms": has_terms, "plans_orders": has_terms or has_aim, "has_earlier_order_terms": True}
    return {"order_cover": resolved["cover"] or resolved["last_horizon"]} | resolved | later


def add_order_terms(connection: duckdb.DuckDBPyConnection, resolved: dict[str, Any], models: Collection[str]) -> None:
    """A temporary view with today's columns. Orders stay in whole units, as those models had them."""
    if not (resolved.get("has_earlier_order_terms") and resolved["plans_orders"]):
        return
    if "order_terms" in models:
        (place,) = connection.execute("select current_database(), current_schema()").fetchall()
        earlier = ".".join(map(quoted, (*place, "order_terms")))
    else:
        level, underage, overage = (
            "null" if resolved[name] is None else float(resolved[name])
            for name in ("service_level", "underage_cost", "overage_cost")
        )
        earlier = f"""(
            select series_id, greatest(stock, 0)::double as stock, coalesce(unit_value, 1) as unit_value,
                0 as lead_time, {level}::double as service_level, {underage}::double as underage_cost,
                coalesce({overage}, 0)::double as overage_cost, 0e0 as holding_cost,
                1e0 as pack_size, 0e0 as minimum_order, false as is_replayed
            from series
        )"""
    connection.execute(f"""
        create or replace temporary view order_terms as
        select *, {int(resolved["order_cover"])} as cover, 1e0 as step,
            series_id not in (select series_id from demand where units != floor(units)) as is_whole
        from {earlier}
    """)


def with_keys_spared(orders: pa.Table, settings: Settings) -> pa.Table:
    """A user's key keeps its name, and a column that such orders did not have gives way to it."""
    names, keys = orders.column_names, {key.lower() for key in settings.series}
    later = {"incoming_used"} if settings.has_supply_terms else set(names) - set(FIRST_COLUMNS)
    return orders.rename_columns([f"list_{name}" if name in later & keys else name for name in names])
