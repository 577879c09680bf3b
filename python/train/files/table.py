"""Read files of one layout into a typed DuckDB view."""

import glob
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from duckdb import DuckDBPyConnection

from train.errors import ShelfcastError
from train.files import dates, labels, numbers
from train.files.cells import LINES_PER_FILE, NO_VALUE, Cells, locate
from train.files.extract import Extract, cell_column, extract
from train.files.layout import MAYBE_NUMBERS, NUMBERS, Column, Dialect, Layout
from train.files.non_data import why_not_data
from train.files.spellings import is_total
from train.sql import literal


@dataclass
class Table:
    """The view `name` has `place` and, under `sql(name)`, each column found. Dates are time stamps."""

    name: str
    files: list[Path]
    headings: dict[str, str]
    all_headings: list[str]
    is_spread: bool
    numeric: set[str] = field(default_factory=set)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and cell_column(name) in map(cell_column, self.headings)

    def is_numeric(self, name: str) -> bool:
        return cell_column(name) in map(cell_column, self.numeric)

    def sql(self, name: str) -> str:
        return cell_column(name)

    def locate(self, place: int) -> str:
        return locate(self.files, place)


@dataclass
class Reader:
    """Reads tables into `db`, and gathers what the user should hear about them."""

    db: DuckDBPyConnection
    cache: Path
    dialect: Dialect = field(default_factory=Dialect)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _date_order: str | None = None
    _cached: set[str] = field(default_factory=set)

    def read(self, name: str, files: list[Path], layout: Layout) -> Table:
        extracts = [extract(path, layout, self.dialect, self.cache) for path in files]
        self._cached |= {Path(each.cells).stem for each in extracts}
        self.warnings += [warning for each in extracts for warning in each.warnings]
        headings = {name: heading for each in extracts for name, heading in each.headings.items()}
        table = Table(name, files, headings, extracts[0].all_headings, any(each.is_spread for each in extracts))
        wanted = {column.name: column for column in layout.columns}
        columns = {cell_column(n): wanted.get(n) or Column(n, layout.others or "any") for n in headings}
        self._gather(table, extracts, list(columns))
        when = cell_column(layout.when) if layout.when else None
        if when:
            self._type_dates(self._cells(table, when, columns[when], "text"))
            self._leave_out_undated(table, when, columns)
        else:
            self._leave_out_totals(table, columns)
        self._type(table, [self._cells(table, key, columns[key], "data") for key in columns if key != when])
        values = "".join(f", {key}.value as {key}" for key in columns)
        joins = "".join(f" left join {name}_{key}_typed as {key} on data.{key} = {key}.cell" for key in columns)
        self.db.execute(f"create view {name} as select data.place{values} from {name}_data as data{joins}")
        return table

    def retype_as_text(self, table: Table, name: str) -> None:
        labels.type_labels(Cells(self.db, f"{table.name}_{table.sql(name)}", Column(name, "any"), name, table.files))
        table.numeric.discard(name)

    def forget_unused(self) -> None:
        """Delete the cached copies of files that have changed or gone."""
        for path in self.cache.glob("*"):
            if path.stem not in self._cached:
                path.unlink()

    def _gather(self, table: Table, extracts: list[Extract], columns: list[str]) -> None:
        for name, heading in table.headings.items():
            lacking = [p for p, each in zip(table.files, extracts, strict=True) if name not in each.headings]
            if lacking:
                self.warnings.append(f'{len(lacking)} file(s), first {lacking[0].name}, have no column "{heading}".')
        # The cache's own path may hold *, ? or [, which DuckDB would expand.
        paths = ", ".join(literal(glob.escape(each.cells)) for each in extracts)
        self.db.execute(f"""
            create view {table.name}_text as
            select cast(file_index as bigint) * {LINES_PER_FILE} + line as place, {", ".join(columns)}
            from read_parquet([{paths}], union_by_name = true, hive_partitioning = false)
            where coalesce({", ".join(columns)}) is not null
        """)

    def _cells(self, table: Table, key: str, column: Column, stage: str) -> Cells:
        self.db.execute(f"""
            create table {table.name}_{key} as
            select {key} as cell, min(place) as place, count(*) as repeats
            from {table.name}_{stage} where {key} is not null group by 1
        """)
        return Cells(self.db, f"{table.name}_{key}", column, table.headings[column.name], table.files)

    def _type_dates(self, cells: Cells) -> None:
        if cells.column.kind == "period":
            dates.type_periods(cells)
            return
        order, notes = dates.type_dates(cells, self.dialect, self._date_order)
        self._date_order = self._date_order or order
        self.notes += notes

    def _type(self, table: Table, columns: list[Cells]) -> None:
        numeric = [cells for cells in columns if cells.column.kind in NUMBERS]
        for cells in numeric:
            numbers.split_numbers(cells)
        numeric = [cells for cells in numeric if cells.column.kind not in MAYBE_NUMBERS or numbers.looks_numeric(cells)]
        marks = {mark for cells in numeric for mark in numbers.decimal_marks(cells)}
        for cells in columns:
            if cells in numeric:
                self.warnings += numbers.type_numbers(cells, self.dialect.decimal, marks)
                table.numeric.add(cells.column.name)
            elif cells.column.kind in ("date", "period"):
                self._type_dates(cells)
                unread = f"cell in (select cell from {cells.typed} where value is null)"
                cells.refuse(cells.name, f"{unread} and lower(cell) not in {NO_VALUE}", _not_a_date(cells.column))
            else:
                labels.type_labels(cells)

    def _leave_out_undated(self, table: Table, when: str, columns: dict[str, Column]) -> None:
        name = table.name
        dated = f"{when} in (select cell from {name}_{when}_typed where value is not null)"
        self.db.execute(f"create view {name}_data as select * from {name}_text where {dated}")
        undated = self.db.execute(f"""
            with edges as (
                select place // {LINES_PER_FILE} as file, min(place) as top, max(place) as bottom
                from {name}_data group by 1
            )
            select place, coalesce(place not between top and bottom, true), {", ".join(columns)}
            from {name}_text left join edges on place // {LINES_PER_FILE} = file
            where not coalesce({dated}, false) order by place
        """)
        left_out = defaultdict(list)
        while batch := undated.fetchmany(1000):
            for place, at_edge, *cells in batch:
                row = dict(zip(columns.values(), cells, strict=True))
                reason = why_not_data(row, table.headings, at_edge and not table.is_spread)
                if not reason:
                    cell, heading = row[columns[when]], table.headings[columns[when].name]
                    fault = f'column "{heading}" is empty. Fill it in, or delete the row.'
                    if cell:
                        fault = f'"{cell[:60]}" in column "{heading}" {_not_a_date(columns[when])}'
                    raise ShelfcastError(f"{table.locate(place)}: {fault}")
                left_out[reason].append(place)
        for reason, places in left_out.items():
            self._report_left_out(table, reason, places)

    def _leave_out_totals(self, table: Table, columns: dict[str, Column]) -> None:
        keys = [key for key, column in columns.items() if column.kind == "text"] or list(columns)
        last_rows = self.db.execute(f"""
            select place, {", ".join(keys)} from {table.name}_text
            where place in (select max(place) from {table.name}_text group by place // {LINES_PER_FILE})
        """).fetchall()
        totals = [place for place, *cells in last_rows if all(not cell or is_total(cell) for cell in cells)]
        self._report_left_out(table, "a totals row", totals)
        self.db.execute(
            f"create view {table.name}_data as select * from {table.name}_text "
            f"where place not in ({', '.join(map(str, [-1, *totals]))})"
        )

    def _report_left_out(self, table: Table, reason: str, places: list[int]) -> None:
        if places:
            others = f", with {len(places) - 1:,} more like it" if len(places) > 1 else ""
            self.warnings.append(f"{table.locate(min(places))}: left out as {reason}{others}.")


def _not_a_date(column: Column) -> str:
    if column.kind == "period":
        return "is not a period's number. Correct it, or leave out --grain number if the column holds dates."
    return (
        "is not a date like the others. Correct it, or pass --date-format (such as '%d/%m/%Y'), "
        "or --grain number if the column counts periods."
    )
