"""The buyer's list: whom each order goes to, what it is worth, and the sales that it comes too late for."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import duckdb
import pyarrow as pa

from train.build.warehouse import Warehouse
from train.compat.orders import earlier_orders_and_facts
from train.sql import quoted

# What `orders` gains for the list.
ADDED = ("supplier", "name", "packs", "order_value", "selling_price", "sales_at_risk")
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
        return quoted(beside(self.keys, name))


def order_list(connection: duckdb.DuckDBPyConnection) -> OrderList:
    """From the published tables of any release, which the connection has under their names.

    The list always has `supplier`, the keys, AFTER_THE_KEYS and `selling_price`. What is not known is NULL.
    """
    columns = connection.table("orders").columns
    keys = columns[1 : columns.index("series_key")]
    rows = "from orders"
    if beside(keys, "sales_at_risk") not in columns:
        rows = with_added(*earlier_orders_and_facts(connection, partial(beside, keys)), keys)
    supplier, *figures = (beside(keys, name) for name in ("supplier", *AFTER_THE_KEYS))
    first = [supplier, *keys, *figures, *(name for name in REASONS if name in columns)]
    listed = dict.fromkeys([*first, *columns[1:], beside(keys, "selling_price"), "run_id"])
    order = f"lower({quoted(supplier)}) nulls last, {quoted(supplier)}, series_key"
    return OrderList(f"select {', '.join(map(quoted, listed))} from ({rows}) order by {order}", keys)


def with_list_columns(warehouse: Warehouse, orders: pa.Table) -> pa.Table:
    """A run's orders as they are published: with ADDED at their end."""
    given = warehouse.settings.resolved
    supplier, name = (f"series.label_{role}" if given.get(role) else "null::varchar" for role in ("supplier", "name"))
    facts = f"""
        select series.series_key, {supplier} as supplier, {name} as name, prices.price,
            {given_pack_size(given.get("pack_size"))}::double as pack_size
        from series
        join order_terms as terms using (series_id)
        left join ({prices_until_arrival(warehouse)}) as prices using (series_id)
    """
    keys = orders.column_names[: orders.column_names.index("series_key")]
    return warehouse.table(
        f"""
        select listed.* from ({with_added("from made", facts, keys)}) as listed
        join series using (series_key) order by series.series_id
        """,
        made=orders,
    )


def with_added(orders: str, facts: str, keys: Sequence[str]) -> str:
    """`facts` has each series' supplier, name, price and pack size, or NULL where it has none."""
    lost = quoted(beside(keys, "lost_until_arrival"))
    values = {
        "supplier": "facts.supplier",
        "name": "facts.name",
        "packs": "round(orders.order_quantity / facts.pack_size)::bigint",
        # What a shop charges says nothing of what it pays, so a price never stands in for the unit value.
        "order_value": "(orders.order_quantity * orders.unit_value)::double",
        "selling_price": "facts.price",
        "sales_at_risk": f"(orders.{lost} * coalesce(facts.price, orders.unit_value))::double",
    }
    added = ", ".join(f"{values[name]} as {quoted(beside(keys, name))}" for name in ADDED)
    return f"select orders.*, {added} from ({orders}) as orders left join ({facts}) as facts using (series_key)"


def given_pack_size(setting: float | str | None) -> str:
    """Loose goods without a pack size have the step that they are ordered in as one, and that is no pack."""
    if isinstance(setting, str):
        return "if(terms.is_whole or terms.pack_size != terms.step, terms.pack_size, null)"
    return "null" if setting is None else "terms.pack_size"


def prices_until_arrival(warehouse: Warehouse) -> str:
    """The mean price over the lead time. An order that arrives at once gets that of the first period."""
    if "price_spans" not in warehouse.models:
        return "select series_id, null::double as price from series"
    # A price goes through text, so that the 0.1 of a 32-bit float stays 0.1.
    return f"""
        select series_id, round(avg(spans.price::varchar::double), 4) as price
        from order_terms as terms
        join (from price_spans where last_period > {warehouse.cutoff}) as spans using (series_id)
        join range(1, {warehouse.settings.last_horizon + 1}) as ahead (horizon)
            on {warehouse.cutoff} + ahead.horizon between spans.first_period and spans.last_period
        where ahead.horizon <= greatest(terms.lead_time, 1)
        group by series_id
    """


def beside(keys: Sequence[str], name: str) -> str:
    """A user's key keeps its name, and a column of the list gives way to it."""
    while name in map(str.lower, keys):
        name = f"list_{name}"
    return name
