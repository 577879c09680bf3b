"""The recent sales of each group of series, by period or by day, as arrays."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from train.build.warehouse import Warehouse
from train.models.rows import Array
from train.sql import quoted
from train.store.totals import attribute_names

# Sixteen weeks of days, or this many longer periods, show what is usual.
COMPARED_CYCLES, FEWEST_COMPARED = 16, 28
# The largest groups of an attribute are judged, which bounds the memory where each of a million series is one.
MOST_GROUPS = 20_000
EPOCH = date(1970, 1, 1)
WEEK, YEAR = 7, 364


@dataclass(frozen=True)
class Steps:
    """Periods or days, as whole numbers. Those from `first_new` to `last` are judged."""

    sold: str
    """SQL for series_id, step and units."""
    marked: str
    """SQL for the series_id and step in which the input itself says why nothing sold."""
    first_new: int
    last: int
    cycle: int
    year: int | None
    are_days: bool = False

    @property
    def first(self) -> int:
        return self.first_new - max(COMPARED_CYCLES * self.cycle, FEWEST_COMPARED)

    def label(self, warehouse: Warehouse, step: int) -> str:
        return str(EPOCH + timedelta(step) if self.are_days else warehouse.label(step))


def by_period(warehouse: Warehouse, first_new: int) -> Steps:
    sold = "select series_id, period as step, units from demand"
    marked = f"select series_id, period as step from ({marked_periods(warehouse, 'open_share = 0')})"
    settings = warehouse.settings
    return Steps(sold, marked, first_new, warehouse.cutoff, settings.cycle, settings.resolved.get("year"))


def by_day(warehouse: Warehouse, first_new: int) -> Steps | None:
    """Where longer periods are summed from a user's own days, since a week hides a night that is missing."""
    if warehouse.settings.resolved["grain"] in ("day", "number") or not warehouse.holds("stg_sales__lines"):
        return None
    lines = f"(select *, sold_on::date - date '{EPOCH}' as step from stg_sales__lines where units is not null)"
    first, last, dates, periods = warehouse.rows(f"""
        select min(step), max(step), count(distinct step), count(distinct period)
        from {lines} where period between {first_new} and {warehouse.cutoff}
    """)[0]
    if dates == periods:
        return None
    keys = ", ".join(map(quoted, warehouse.settings.key_columns))
    sold = f"select series_id, step, units from {lines} join series using ({keys})"
    # The marts do not say on which days of a period a shop was closed.
    marked = f"""
        select series_id, step from ({marked_periods(warehouse, "open_share < 1")})
        join (select distinct period, step from {lines}) using (period)
    """
    return Steps(sold, marked, first, last, WEEK, YEAR, are_days=True)


def marked_periods(warehouse: Warehouse, is_closed: str) -> str:
    settings = warehouse.settings.resolved
    marks_stock = bool(settings.get("stockout") or settings.get("reads_shelves"))
    out_of_stock = f"select series_id, period from demand where units is null and {marks_stock}"
    closed = f" union select series_id, period from known_values where {is_closed}"
    return out_of_stock + (closed if settings.get("open") else "")


def groupings(warehouse: Warehouse) -> dict[str, str]:
    """The columns of `series` that group them, each with its name for people."""
    names = attribute_names(warehouse)
    if "label_supplier" in warehouse.connection.table("series").columns:
        supplier = warehouse.settings.resolved["supplier"]
        names = {column: name for column, name in names.items() if name != supplier} | {"label_supplier": supplier}
    return names


def sales_by(warehouse: Warehouse, column: str, steps: Steps) -> tuple[list[str], Array, Array]:
    """The groups' values, their units by step, and where most of a group is marked. Ended series are left out."""
    is_compared = f"step between {steps.first} and {steps.last}"
    rows = warehouse.table(f"""
        with members as (
            select series_id, {quoted(column)}::varchar as value from series
            where {quoted(column)} is not null and coalesce(end_period > {warehouse.cutoff}, true)
        ),
        sold as not materialized (from ({steps.sold}) where {is_compared} and units > 0),
        sizes as (select series_id, value, sum(units) as size from members join sold using (series_id) group by all),
        largest as (
            select value, sum(size) as group_size, row_number() over (order by sum(size) desc, value) - 1 as position
            from sizes group by value qualify position < {MOST_GROUPS}
        ),
        cells as (
            select value, step, sum(units) as units, 0 as marked_size
            from sold join members using (series_id) group by value, step
            union all
            select value, step, 0, size from ({steps.marked}) join sizes using (series_id) where {is_compared}
        )
        select value, position, step, sum(units)::double as units, 2 * sum(marked_size) > group_size as is_marked
        from cells join largest using (value) group by value, position, step, group_size
    """)
    values = rows.group_by(["position", "value"]).aggregate([]).sort_by("position")["value"].to_pylist()
    shape = (len(values), steps.last - steps.first + 1)
    cells = (rows["position"].to_numpy(), rows["step"].to_numpy() - steps.first)
    units, is_marked = np.zeros(shape), np.zeros(shape, bool)
    units[cells], is_marked[cells] = rows["units"].to_numpy(), rows["is_marked"].to_numpy()
    return values, units, is_marked
