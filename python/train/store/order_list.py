"""The buyer's list: whom each order goes to, what it is worth, and the sales that it comes too late for."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import duckdb
import pyarrow as pa

from train.build.warehouse import Warehouse
from train.compat.orders import earlier_facts, with_planned_columns
from train.sql import quoted

# What `orders` gains for the list, from its own figures and from the `facts` of each series.
ADDED = {
    "supplier": "facts.supplier",
    "name": "facts.name",
    "packs": "round(orders.order_quantity / facts.pack_size)::bigint",
    # What a shop charges says nothing of what it pays, so a price never stands in for the unit value.
    "order_value": "(orders.order_quantity * orders.unit_value)::double",
    "selling_price": "facts.price",
    "sales_at_risk": "(orders.lost_until_arrival * coalesce(facts.price, orders.unit_value))::double",
}
AFTER_THE_KEYS = ("name", "order_quantity", "packs", "arrival_period", "order_value", "sales_at_risk")
REASONS = (
    *("stock", "incoming_units", "demand_until_arrival", "stock_at_arrival", "expected_demand", "safety_stock"),
    *("demand_to_cover", "stockout_chance", "stockout_period"),
)


@dataclass(frozen=True)
class OrderList:
    query: str
    """One row for each series, also where there is nothing to order, by supplier and then by series."""
    keys: list[str]

    def column(self, name: str) -> str:
        """One of Shelfcast's columns of the list, as SQL."""
        return quoted(beside(self.keys, name) if name in ADDED else name)


def order_list(connection: duckdb.DuckDBPyConnection) -> OrderList:
    """From the published tables of any release, which the connection has under their names.

    The list always has `supplier`, the keys, AFTER_THE_KEYS and `selling_price`. What is not known is NULL.
    """
    columns = connection.table("orders").columns
    keys = keys_among(columns)
    rows = "from orders"
    if beside(keys, "sales_at_risk") not in columns:
        (settings,) = connection.execute("select settings from runs where is_live").fetchall()[0]
        orders = with_planned_columns(columns)
        rows = with_added(orders, earlier_facts(orders, pack_size(json.loads(settings))), keys)
    supplier, *after_the_keys = (beside(keys, n) if n in ADDED else n for n in ("supplier", *AFTER_THE_KEYS))
    reasons = [name for name in REASONS if name in columns]
    first = [supplier, *keys, *after_the_keys, *reasons]
    listed = dict.fromkeys([*first, *columns[1:], beside(keys, "selling_price"), "run_id"])
    order = f"lower({quoted(supplier)}) nulls last, {quoted(supplier)}, series_key"
    return OrderList(f"select {', '.join(map(quoted, listed))} from ({rows}) order by {order}", keys)


def with_list_columns(warehouse: Warehouse, orders: pa.Table) -> pa.Table:
    """A run's orders as they are published: with ADDED at their end."""
    given = warehouse.settings.resolved
    supplier, name = (f"series.label_{role}" if given.get(role) else "null::varchar" for role in ("supplier", "name"))
    made = with_planned_columns(orders.column_names)
    facts = f"""
        select series.series_key, {supplier} as supplier, {name} as name, prices.price,
            {pack_size(given)} as pack_size
        from orders as made
        join series on series.series_key = made.series_key
        left join ({prices_until_arrival(warehouse, made)}) as prices on prices.series_id = series.series_id
    """
    keys = orders.column_names[: orders.column_names.index("series_key")]
    kept = ", ".join(f"listed.{quoted(name)}" for name in [*orders.column_names, *(beside(keys, n) for n in ADDED)])
    in_order = "join series on series.series_key = listed.series_key order by series.series_id"
    return warehouse.table(f"select {kept} from ({with_added(made, facts, keys)}) as listed {in_order}", orders=orders)


def prices_until_arrival(warehouse: Warehouse, orders: str) -> str:
    """The mean price over the lead time. An order that arrives at once gets that of the first period."""
    if "price_spans" not in warehouse.models:
        return "select series_id, null::double as price from series"
    # A price goes through text, so that the 0.1 of a 32-bit float stays 0.1.
    return f"""
        select series.series_id, round(avg(spans.price::varchar::double), 4) as price
        from ({orders}) as made
        join series on series.series_key = made.series_key
        join (from price_spans where last_period > {warehouse.cutoff}) as spans on spans.series_id = series.series_id
        join range(1, {warehouse.settings.last_horizon + 1}) as ahead (horizon)
            on {warehouse.cutoff} + ahead.horizon between spans.first_period and spans.last_period
        where ahead.horizon <= greatest(made.lead_time, 1)
        group by series.series_id
    """


def with_added(orders: str, facts: str, keys: Sequence[str]) -> str:
    added = ", ".join(f"{value} as {quoted(beside(keys, name))}" for name, value in ADDED.items())
    return f"""
        select orders.*, {added}
        from ({orders}) as orders left join ({facts}) as facts on facts.series_key = orders.series_key
    """


def pack_size(settings: dict[str, object]) -> str:
    """That of the orders `made`, as SQL. Where nobody has set one, there are no packs to count."""
    return "null::double" if settings.get("pack_size") is None else "made.pack_size"


def keys_among(columns: list[str]) -> list[str]:
    """A published table starts with `run_id`, the keys and `series_key`."""
    return columns[1 : columns.index("series_key")]


def beside(keys: Sequence[str], name: str) -> str:
    """A user's key keeps its name, and a column of the list gives way to it."""
    while name in map(str.lower, keys):
        name = f"list_{name}"
    return name
