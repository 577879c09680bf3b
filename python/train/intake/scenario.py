"""Reads a what-if plan: promotions, prices and other known columns to lay over those of the horizon."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from train.build.warehouse import Warehouse
from train.errors import ShelfcastError
from train.files import Column, Dialect, Layout, Reader, Source, Table, plain_name, suggestion
from train.files.layout import Kind
from train.intake.layouts import FIRST_DAY_NAMES, LAST_DAY_NAMES
from train.sql import quoted
from train.threads import connect_duckdb

# The columns that any scenario may have, with the other headings that they go by.
ALIASES = {
    "date": (*FIRST_DAY_NAMES, "period"),
    "end": LAST_DAY_NAMES,
    "promo": ("promotion", "on promotion"),
    "price": (),
}
SHARE = ("between 0 and 1", "yes, no or a share from 0 to 1")
VALID = {"promo": SHARE, "open_share": SHARE, "price": ("> 0", "above zero")}
MOST_LISTED = 12


@dataclass(frozen=True)
class Wanted:
    """The file's columns, each under the name that it has in the marts."""

    dates: dict[str, Column]
    plans: dict[str, Column]
    """What the models know ahead, and a scenario can therefore change."""
    unread_plans: dict[str, Column]
    selectors: dict[str, Column]
    """The keys and text attributes by which a row may pick its series."""

    @property
    def layout(self) -> Layout:
        # One column may play two parts, such as the price and a known column.
        columns = {c.name: c for c in (self.dates | self.unread_plans | self.plans | self.selectors).values()}
        return Layout(tuple(columns.values()), when=self.dates["date"].name)


def read_scenario(warehouse: Warehouse, path: Source, dialect: Dialect) -> tuple[pa.Table, list[str]]:
    """One row per series and period with a column for each plan, NULL where the file is silent, and warnings."""
    wanted = wanted_columns(warehouse)
    with tempfile.TemporaryDirectory() as cache, connect_duckdb() as db:
        reader = Reader(db, Path(cache), dialect)
        table = reader.read("scenario", [path], wanted.layout)
        warnings = reader.warnings + check_columns(warehouse, table, wanted)
        values = [
            f"{table.sql(column.name) if column.name in table else 'null'} as {quoted(name)}"
            for name, column in (wanted.dates | wanted.plans | wanted.selectors).items()
        ]
        lines = db.sql(f"select place, {', '.join(values)} from scenario").to_arrow_table()
        return Lines(warehouse, wanted, table, lines).by_series_and_period(warnings), warnings


def wanted_columns(warehouse: Warehouse) -> Wanted:
    settings = warehouse.settings
    selectors = {column: Column(key, "text") for key, column in zip(settings.series, settings.key_columns, strict=True)}
    texts = text_columns(warehouse, "known_values") if settings.resolved["known_columns"] else []
    known = {
        column: Column(name, "text" if column in texts else "flag")
        for column, name in settings.resolved["known_columns"].items()
        if name not in settings.series
    }
    reserved = {plain_name(name) for name in (*ALIASES, *(column.name for column in known.values()))}
    for column in text_columns(warehouse, "series"):
        if column.startswith("attr_") and plain_name(name := column.removeprefix("attr_")) not in reserved:
            selectors.setdefault(column, Column(name, "text"))

    users_own = {plain_name(column.name): column for column in (selectors | known).values()}

    def standard(name: str, kind: Kind) -> Column:
        """It goes by those of its headings that no column of the user's has."""
        own_name = settings.resolved[name] if name != "end" else None
        if own_name and users_own.get(plain_name(own_name)) in known.values():
            return users_own[plain_name(own_name)]
        free = [each for each in (name, own_name, *ALIASES[name]) if each and plain_name(each) not in users_own]
        first, *aliases = free or [f"planned {name}"]
        return Column(first, kind, required=name == "date", aliases=tuple(aliases))

    when: Kind = "period" if settings.grain == "number" else "date"
    unread = {"promo": standard("promo", "flag"), "price": standard("price", "number")}
    plans = {name: unread.pop(name) for name in list(unread) if name in settings.resolved["planned"]}
    return Wanted({name: standard(name, when) for name in ("date", "end")}, plans | known, unread, selectors)


def text_columns(warehouse: Warehouse, model: str) -> list[str]:
    return [column for column, column_type, *_ in warehouse.rows(f"describe {model}") if column_type == "VARCHAR"]


def check_columns(warehouse: Warehouse, table: Table, wanted: Wanted) -> list[str]:
    file, names = table.files[0], list(dict.fromkeys(column.name for column in wanted.plans.values()))
    if not any(name in table for name in names):
        raise ShelfcastError(
            f"{file}: no column {' or '.join(map(quoted, names))}, which is what the models know ahead. "
            f"{suggestion(names[0] if names else '', table.all_headings)}\nAdd it to the file."
        )
    warnings = [
        f'{file}: column "{table.headings[column.name]}" is left out, because the models do not know {plan} ahead.'
        for plan, column in wanted.unread_plans.items()
        if column.name in table and column.name not in names
    ]
    for heading in table.all_headings:
        if heading and heading not in table.headings.values():
            # Taken for a comment, a misspelt key would spread the plan over every series.
            if not all(key in table for key in warehouse.settings.series):
                known = ", ".join(column.name for column in wanted.layout.columns)
                raise ShelfcastError(f'{file}: unknown column "{heading}". Remove it, or use one of: {known}.')
            warnings.append(f'{file}: column "{heading}" is not read.')
    return warnings


@dataclass(frozen=True)
class Lines:
    """The file's rows, which the queries here know as `lines`. Each has its `place` in the file."""

    warehouse: Warehouse
    wanted: Wanted
    table: Table
    rows: pa.Table

    def by_series_and_period(self, warnings: list[str]) -> pa.Table:
        plans, selectors = self.given(self.wanted.plans), self.given(self.wanted.selectors)
        within = self.within_horizon(warnings)
        for name, column in plans.items():
            self.check_values(within, name, column)

        same = " and ".join(f"rows.{name} = series.{name}::varchar" for name in selectors) or "true"
        self.refuse(
            f"from ({within}) as rows anti join series on {same}",
            f"no series has this {' and '.join(c.name for c in selectors.values())}. Correct the row, or delete it.",
        )
        values = ", ".join(f"rows.{name}" for name in plans)
        cells = f"select series_id, period, rows.place, {values} from ({within}) as rows join series on {same}"
        # The days of a week or a month may well differ. They become one value as they do in the history.
        if self.warehouse.settings.grain in ("day", "number"):
            self.refuse(
                f"select max(place) as place from ({cells}) group by series_id, period "
                f"having {' or '.join(f'count(distinct {name}) > 1' for name in plans)}",
                "an earlier row gives the same series and period another value. Keep one of them.",
            )
        summaries = [
            f"max({name}) as {name}" if column.kind == "text" else f"avg({name}::double) as {name}"
            for name, column in plans.items()
        ]
        return self.query(f"select series_id, period, {', '.join(summaries)} from ({cells}) group by all")

    def given(self, columns: dict[str, Column]) -> dict[str, Column]:
        return {name: column for name, column in columns.items() if column.name in self.table}

    def within_horizon(self, warnings: list[str]) -> str:
        """A query that repeats each line for every period of the horizon that it touches."""
        warehouse, file = self.warehouse, self.table.files[0]
        first, last = warehouse.cutoff + 1, warehouse.cutoff + warehouse.settings.last_horizon
        label = "int" if warehouse.settings.grain == "number" else "date"
        start, end = f"lines.date::{label}", f'lines."end"::{label}'
        within = f"""
            select lines.*, spans.period from lines
            join (select *, lead(label) over (order by period) as next from periods) as spans
                on spans.label <= coalesce({end}, {start}) and {start} < spans.next
            where spans.period between {first} and {last}
        """
        self.refuse(f"from lines where {end} < {start}", "the plan ends before it starts. Correct its dates.")
        horizon = f"the horizon, {warehouse.label(first)} to {warehouse.label(last)}"
        used = len(self.query(f"select distinct place from ({within})"))
        if not used:
            raise ShelfcastError(f"{file}: no row falls in {horizon}. Correct the dates.")
        if used < len(self.rows):
            warnings.append(f"{file}: {len(self.rows) - used:,} of {len(self.rows):,} rows lie outside {horizon}.")
        return within

    def check_values(self, within: str, name: str, column: Column) -> None:
        if name in VALID:
            condition, valid = VALID[name]
            fault = f"{column.name} must be {valid}. Correct it."
            self.refuse(f"from ({within}) where not {name}::double {condition}", fault)
        elif column.kind == "text":
            # The models would take a misspelt value for a missing one, and say nothing.
            seen = f"select {name} from known_values where {name} is not null group by all order by count(*) desc, 1"
            listed = ", ".join(f'"{value}"' for (value,) in self.warehouse.rows(f"{seen} limit {MOST_LISTED}"))
            self.refuse(
                f"from ({within}) anti join ({seen}) using ({name}) where {name} is not null",
                f'"{column.name}" has never had this value. Use one that the models know, such as {listed}.',
            )

    def query(self, sql: str) -> pa.Table:
        return self.warehouse.table(sql, lines=self.rows)

    def refuse(self, faulty_lines: str, fault: str) -> None:
        if found := self.query(f"select place from ({faulty_lines}) order by 1 limit 1").to_pylist():
            raise ShelfcastError(f"{self.table.locate(found[0]['place'])}: {fault}")
