"""What the steps of one import share."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from train.errors import ShelfcastError
from train.files import Column, Layout, Reader, Source, Table, suggestion
from train.intake.limits import FIRST_YEAR, LAST_YEAR, refuse_stray_dates
from train.intake.options import Options
from train.intake.summary import Summary
from train.plurals import counted
from train.sql import quoted

# The name of the series whose key is empty.
BLANK = "(blank)"


def named(table: Table) -> str:
    more = "more file" if all(isinstance(source, Path) for source in table.files) else "more input"
    return table.files[0].name + (f" and {counted(len(table.files) - 1, more)}" if table.files[1:] else "")


def missing_column(column: Column, tables: list[Table]) -> ShelfcastError:
    headings = [heading for table in tables for heading in table.all_headings]
    return ShelfcastError(
        f'{" and ".join(map(named, tables))}: no column "{column.name}". '
        f"{suggestion(column.name, headings)}\nName the right one with {column.flag}."
    )


class DayTotal(NamedTuple):
    """The rows of one date, or numbered period, that have a quantity."""

    day: Any
    latest: Any
    sold: float
    returned: float
    rows: int
    place: int


@dataclass
class Import:
    """`outputs` holds the query behind each Parquet file. None is written until every check has passed."""

    db: DuckDBPyConnection
    reader: Reader
    options: Options
    summary: Summary
    outputs: dict[str, str] = field(default_factory=dict)
    _stages: int = 0

    def row(self, query: str) -> tuple:
        return self.db.execute(query).fetchall()[0]

    def keys(self, table: Table) -> list[str]:
        """The series keys that a table has, as SQL."""
        return [table.sql(key) for key in self.options.series if key in table]

    def read_dated(self, name: str, files: list[Source], layout: Layout, sparse: bool) -> Table:
        """Read a table, and make the view `<name>_rows`: those within --since and --until, with their `day`."""
        o = self.options
        table = self.reader.read(name, files, layout)
        day = self.day(table.sql(layout.when or o.date))
        bounds = [
            f"{day} {sign} '{bound}'"
            for sign, setting in ((">=", "since"), ("<=", "until"))
            if (bound := o.bound(setting)) is not None
        ]
        if sparse:
            # Plans and events beyond --until are what the horizon needs, and a price before --since still holds.
            bounds = []
        within = " and ".join(bounds) or "true"
        columns = "*"
        if layout.spread and o.sign == "negative":
            columns += f" replace (0 - {table.sql(layout.spread)} as {table.sql(layout.spread)})"
        self.db.execute(f"create view {name}_rows as select {columns}, {day} as day from {name} where {within}")
        if bounds and (outside := self.row(f"select count(*) from {name} where not ({within})")[0]):
            self.summary.lines.append(f"Left out: {counted(outside, 'row')} outside --since and --until.")
        if sparse:
            refuse_stray_dates(self.db, table, f"{name}_rows", sparse)
        return table

    def keep_sales(self, clause: str, materialize: bool = False) -> int:
        """Narrow the view `sales_rows`, known as `kept` in the clause, and return how many rows it lost."""
        self._stages += 1
        before, after = f"sales_before_{self._stages}", f"sales_after_{self._stages}"
        self.db.execute(f"alter view sales_rows rename to {before}")
        self.db.execute(
            f"create {'table' if materialize else 'view'} {after} as select kept.* from {before} as kept {clause}"
        )
        self.db.execute(f"create view sales_rows as select * from {after}")
        return self.row(f"select (select count(*) from {before}) - count(*) from {after}")[0]

    def day(self, stamp: str) -> str:
        return stamp if self.options.grain == "number" else f"cast({stamp} as date)"

    def select(self, table: Table, layout: Layout, instead: dict[str, str] | None = None) -> str:
        """A table's columns under the names that the settings use. An empty expression drops a column."""
        kinds = {column.name: column.kind for column in layout.columns}
        expressions = {}
        for name in [name for name in dict.fromkeys([*kinds, *table.headings]) if name in table.headings]:
            value = table.sql(name)
            if kinds.get(name) == "date":
                # Systems write 9999-12-31 or 1900-01-01 for an open end.
                value = f"case when year({value}) between {FIRST_YEAR} and {LAST_YEAR} then {self.day(value)} end"
            elif kinds.get(name) == "text" and name in self.options.series:
                value = f"coalesce({value}, '{BLANK}')"
            expressions[name.casefold()] = (name, (instead or {}).get(name, value))
        return ", ".join(f"{value} as {quoted(name)}" for name, value in expressions.values() if value)
