"""Reads a what-if plan: promotions and prices to lay over those of the horizon."""

import tempfile
from pathlib import Path

import duckdb
import pyarrow as pa

from train.build.warehouse import Warehouse
from train.errors import ShelfcastError
from train.files import Column, Dialect, Layout, Reader, Table, plain_name, suggestion
from train.files.layout import Kind
from train.intake.layouts import FIRST_DAY_NAMES, LAST_DAY_NAMES
from train.sql import quoted

ALIASES = {
    "date": (*FIRST_DAY_NAMES, "period"),
    "end": LAST_DAY_NAMES,
    "promo": ("promotion", "on promotion"),
    "price": (),
}
VALID = {"promo": ("between 0 and 1", "yes, no or a share from 0 to 1"), "price": ("> 0", "above zero")}


def read_scenario(warehouse: Warehouse, path: Path, dialect: Dialect) -> tuple[pa.Table, list[str]]:
    """One row per series and period with `promo` and `price`, NULL where the file is silent, and warnings."""
    selectors = selector_columns(warehouse)
    layout = scenario_layout(warehouse, list(selectors))
    with tempfile.TemporaryDirectory() as cache, duckdb.connect() as db:
        reader = Reader(db, Path(cache), dialect)
        table = reader.read("scenario", [path], layout)
        warnings = reader.warnings + check_columns(warehouse, table, layout)
        selectors = {name: column for name, column in selectors.items() if name in table}
        # A plan that the models do not read is left out, whatever its values.
        read = {"date", "end", *warehouse.settings.resolved["planned"]}
        values = [f"{table.sql(n) if n in table and n in read else 'null'} as {quoted(n)}" for n in ALIASES]
        keys = [f"{table.sql(name)} as {column}" for name, column in selectors.items()]
        lines = db.sql(f"select place, {', '.join(values + keys)} from scenario").to_arrow_table()
    return by_series_and_period(warehouse, table, lines, selectors, warnings), warnings


def selector_columns(warehouse: Warehouse) -> dict[str, str]:
    """The keys and text attributes by which a row may pick its series, with their columns in `series`."""
    settings = warehouse.settings
    keys = dict(zip(settings.series, settings.key_columns, strict=True))
    attributes = {
        column.removeprefix("attr_"): column
        for column, column_type, *_ in warehouse.rows("describe series")
        if column.startswith("attr_") and column_type == "VARCHAR" and column not in keys.values()
    }
    return keys | {name: column for name, column in attributes.items() if name not in ALIASES}


def scenario_layout(warehouse: Warehouse, selectors: list[str]) -> Layout:
    when: Kind = "period" if warehouse.settings.grain == "number" else "date"
    kinds: dict[str, Kind] = {"date": when, "end": when, "promo": "flag", "price": "number"}
    taken, columns = set(map(plain_name, selectors)), []
    for name, kind in kinds.items():
        own_name = warehouse.settings.resolved[name] if name != "end" else None
        aliases = tuple(alias for alias in (own_name, *ALIASES[name]) if alias and plain_name(alias) not in taken)
        columns.append(Column(name, kind, required=name == "date", aliases=aliases))
    return Layout((*columns, *(Column(name, "text") for name in selectors)), when="date")


def check_columns(warehouse: Warehouse, table: Table, layout: Layout) -> list[str]:
    file, planned = table.files[0], warehouse.settings.resolved["planned"]
    if not any(plan in table for plan in planned):
        raise ShelfcastError(
            f"{file}: no column {' or '.join(map(quoted, planned))}, which is what the models know ahead. "
            f"{suggestion(planned[0], table.all_headings)}\nAdd it to the file."
        )
    warnings = [
        f'{file}: column "{table.headings[plan]}" is left out, because the models do not know {plan} ahead.'
        for plan in VALID
        if plan in table and plan not in planned
    ]
    for heading in table.all_headings:
        if heading and heading not in table.headings.values():
            # Taken for a comment, a misspelt key would spread the plan over every series.
            if not all(key in table for key in warehouse.settings.series):
                known = ", ".join(column.name for column in layout.columns)
                raise ShelfcastError(f'{file}: unknown column "{heading}". Remove it, or use one of: {known}.')
            warnings.append(f'{file}: column "{heading}" is not read.')
    return warnings


def by_series_and_period(
    warehouse: Warehouse, table: Table, lines: pa.Table, selectors: dict[str, str], warnings: list[str]
) -> pa.Table:
    def refuse(places: str, fault: str) -> None:
        if found := warehouse.table(f"select place from ({places}) order by 1 limit 1", lines=lines).to_pylist():
            raise ShelfcastError(f"{table.locate(found[0]['place'])}: {fault}")

    settings, first, last = warehouse.settings, warehouse.cutoff + 1, warehouse.cutoff + warehouse.settings.last_horizon
    label = "int" if settings.grain == "number" else "date"
    within = f"""
        select lines.*, spans.period from lines
        join (select *, lead(label) over (order by period) as next from periods) as spans
            on spans.label <= coalesce(lines."end"::{label}, lines.date::{label}) and lines.date::{label} < spans.next
        where spans.period between {first} and {last}
    """
    refuse(f'from lines where "end"::{label} < date::{label}', "the plan ends before it starts. Correct its dates.")
    horizon = f"the horizon, {warehouse.label(first)} to {warehouse.label(last)}"
    used = len(warehouse.table(f"select distinct place from ({within})", lines=lines))
    if not used:
        raise ShelfcastError(f"{table.files[0]}: no row falls in {horizon}. Correct the dates.")
    if used < len(lines):
        warnings.append(f"{table.files[0]}: {len(lines) - used:,} of {len(lines):,} rows lie outside {horizon}.")
    for plan, (condition, wanted) in VALID.items():
        refuse(f"from ({within}) where not {plan}::double {condition}", f"{plan} must be {wanted}. Correct it.")

    same = " and ".join(f"rows.{column} = series.{column}::varchar" for column in selectors.values()) or "true"
    refuse(
        f"from ({within}) as rows anti join series on {same}",
        f"no series has this {' and '.join(selectors)}. Correct the row, or delete it.",
    )
    cells = f"select series_id, period, rows.place, promo, price from ({within}) as rows join series on {same}"
    # The days of a week or a month may well differ, and are averaged.
    if settings.grain in ("day", "number"):
        refuse(
            f"select max(place) as place from ({cells}) group by series_id, period "
            "having count(distinct promo) > 1 or count(distinct price) > 1",
            "an earlier row gives the same series and period another value. Keep one of them.",
        )
    means = "avg(promo::double) as promo, avg(price::double) as price"
    return warehouse.table(f"select series_id, period, {means} from ({cells}) group by all", lines=lines)
