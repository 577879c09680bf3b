"""Read files of one layout into a typed DuckDB view."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from uuid import uuid4

from duckdb import DuckDBPyConnection

from train.errors import ShelfcastError
from train.files import dates, labels, numbers
from train.files.cells import LINES_PER_FILE, Cells, locate, no_value
from train.files.extract import Extract, cell_column, extract
from train.files.header import MissingColumn
from train.files.layout import MAYBE_NUMBERS, NUMBERS, Column, Dialect, Layout, plain_name
from train.files.non_data import why_not_data
from train.files.paths import Source
from train.files.period_names import unit_of
from train.files.spellings import is_total
from train.sql import literal, parquet

# A folder of workbooks would repeat its notes for every file.
MOST_NOTES = 5
UNDATED = "a row without a date"


@dataclass
class Table:
    """The view `name` has `place` and, under `sql(name)`, each column found. Dates are time stamps."""

    name: str
    files: list[Source]
    headings: dict[str, str]
    all_headings: list[str]
    is_spread: bool
    numeric: set[str] = field(default_factory=set)
    # The headings of the columns of text that are not read.
    unread_texts: list[str] = field(default_factory=list)
    # The columns that have a value only on the first line of an order, and that --fill-down does not name.
    unfilled: set[str] = field(default_factory=set)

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
    _cached: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self._dates = dates.DateReader(self.dialect, self.notes, self.warnings)

    def read(self, name: str, files: list[Source], layout: Layout) -> Table:
        extracts = self._extract(files, layout)
        self._cached |= {Path(each.cells).stem for each in extracts}
        self.warnings += [warning for each in extracts for warning in each.warnings]
        self.notes += [note for each in extracts for note in each.notes][:MOST_NOTES]
        headings = {name: heading for each in extracts for name, heading in each.headings.items()}
        table = Table(name, files, headings, extracts[0].all_headings, any(each.is_spread for each in extracts))
        table.unread_texts = extracts[0].unread_texts
        order_facts = {name for each in extracts for name in each.order_facts}
        filled = set(map(plain_name, layout.fill_down))
        table.unfilled = {name for name in order_facts if plain_name(headings[name]) not in filled}
        wanted = {column.name: column for column in layout.columns}
        columns = {cell_column(n): wanted.get(n) or Column(n, layout.others or "any") for n in headings}
        self._gather(table, extracts, list(columns))
        when = cell_column(layout.when) if layout.when else None
        if when:
            self._type_dates(self._cells(table, when, columns[when], "text"))
            # Once such a date is filled down, only whole orders lack it, as unpaid ones lack a time of payment.
            is_filled_by_order = layout.when in order_facts - table.unfilled
            self._leave_out_undated(table, when, columns, layout.drop_undated or is_filled_by_order)
        else:
            self._leave_out_totals(table, columns)
        self._type(table, [self._cells(table, key, columns[key], "data") for key in columns if key != when])
        values = "".join(f", {key}.value as {key}" for key in columns)
        if layout.count_rows and layout.spread:
            values += f", cast(1 as double) as {cell_column(layout.spread)}"
            table.headings[layout.spread] = layout.spread
        joins = "".join(f" left join {name}_{key}_typed as {key} on data.{key} = {key}.cell" for key in columns)
        self.db.execute(f"create view {name}_joined as select data.place{values} from {name}_data as data{joins}")
        self._store(name)
        return table

    def retype_as_text(self, table: Table, name: str) -> None:
        labels.type_labels(Cells(self.db, f"{table.name}_{table.sql(name)}", Column(name, "any"), name, table.files))
        table.numeric.discard(name)
        self._store(table.name)

    def forget_unused(self) -> None:
        """Delete the cached copies of files that have changed or gone, and the typed tables."""
        for path in self.cache.glob("*"):
            if path.stem not in self._cached:
                path.unlink()

    def _store(self, name: str) -> None:
        """Every query of the view would repeat all its joins, and a table in memory would not suit large files."""
        path = self.cache / f"typed-{uuid4().hex}.parquet"
        # The second version of the format stores `place` as its steps, in a quarter of the room.
        self.db.execute(f"copy (from {name}_joined) to {literal(path)} (format parquet, parquet_version v2)")
        self.db.execute(f"create or replace view {name} as from {parquet(path)}")

    def _extract(self, files: list[Source], layout: Layout) -> list[Extract]:
        extracts, lacking = {}, {}
        for path in files:
            try:
                extracts[path] = extract(path, layout, self.dialect, self.cache)
            except MissingColumn as error:
                lacking[path] = error
            if extracts and lacking:
                raise _renamed_column(*next(iter(lacking.items())), *next(iter(extracts.items())))
        for refusal in lacking.values():
            raise refusal
        return list(extracts.values())

    def _gather(self, table: Table, extracts: list[Extract], columns: list[str]) -> None:
        for name, heading in table.headings.items():
            lacking = [p for p, each in zip(table.files, extracts, strict=True) if name not in each.headings]
            if lacking:
                self.warnings.append(f'{len(lacking)} file(s), first {lacking[0].name}, have no column "{heading}".')
        self.db.execute(f"""
            create view {table.name}_text as
            select cast(file_index as bigint) * {LINES_PER_FILE} + line as place, {", ".join(columns)}
            from {parquet(*(each.cells for each in extracts))}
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
        self._dates.type_dates(cells)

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
                cells.refuse(
                    cells.name, f"{unread} and not {no_value('lower(cell)')}", _not_a_date(cells.column, table)
                )
            else:
                labels.type_labels(cells)

    def _leave_out_undated(self, table: Table, when: str, columns: dict[str, Column], drop_empty: bool) -> None:
        name = table.name
        dated = f"{when} in (select cell from {name}_{when}_typed where value is not null)"
        has_undated = self.db.execute(f"""
            (select 1 from (select cell as {when} from {name}_{when}) where not {dated} limit 1)
            union all (select 1 from {name}_text where {when} is null limit 1)
        """).fetchall()
        self.db.execute(f"create view {name}_data as from {name}_text where {dated if has_undated else 'true'}")
        if not has_undated:
            return
        undated = self.db.execute(f"""
            with edges as (
                select place // {LINES_PER_FILE} as file, min(place) as top, max(place) as bottom
                from {name}_data group by 1
            )
            select place, coalesce(place not between top and bottom, true),
                coalesce({no_value(f"lower({when})")}, true), {", ".join(columns)}
            from {name}_text left join edges on place // {LINES_PER_FILE} = file
            where not coalesce({dated}, false) order by place
        """)
        heading, left_out = table.headings[columns[when].name], defaultdict(list)
        while batch := undated.fetchmany(1000):
            for place, at_edge, is_empty, *cells in batch:
                row = dict(zip(columns.values(), cells, strict=True))
                reason = why_not_data(row, table.headings, at_edge and not table.is_spread)
                if not (reason or is_empty):
                    fault = _not_a_date(columns[when], table)
                    raise ShelfcastError(
                        f'{table.locate(place)}: "{row[columns[when]][:60]}" in column "{heading}" {fault}'
                    )
                left_out[reason or UNDATED].append(place)
        if UNDATED in left_out and not drop_empty:
            raise ShelfcastError(
                f'{table.locate(left_out[UNDATED][0])}: column "{heading}" is empty ({len(left_out[UNDATED]):,} row(s) '
                "in all).\nFill it in, or pass --undated drop to leave such rows out. If a date holds for the rows "
                f"below it in the sales, pass --fill-down '{heading}'."
            )
        for reason, places in left_out.items():
            self._report_left_out(table, reason, places)
        if UNDATED in left_out and columns[when].name in table.unfilled:
            self.warnings.append(
                f'"{heading}" stands only on the first line of an order, and is empty in {len(left_out[UNDATED]):,} '
                f"row(s). To keep the other lines, pass --fill-down '{heading}'."
            )

    def _leave_out_totals(self, table: Table, columns: dict[str, Column]) -> None:
        keys = [key for key, column in columns.items() if column.kind == "text"] or list(columns)
        last_rows = self.db.execute(f"""
            select place, {", ".join(keys)} from {table.name}_text
            where place in (select max(place) from {table.name}_text group by place // {LINES_PER_FILE})
        """).fetchall()
        totals = [place for place, *cells in last_rows if all(not cell or is_total(cell) for cell in cells)]
        wordless = rf"not regexp_matches(concat({', '.join(columns)}), '[\pL\pN\p{{So}}]')"
        rules = [
            place for (place,) in self.db.execute(f"select place from {table.name}_text where {wordless}").fetchall()
        ]
        self._report_left_out(table, "a totals row", totals)
        self._report_left_out(table, "a note", rules)
        self.db.execute(
            f"create view {table.name}_data as select * from {table.name}_text "
            f"where place not in ({', '.join(map(str, [-1, *totals, *rules]))})"
        )

    def _report_left_out(self, table: Table, reason: str, places: list[int]) -> None:
        if places:
            others = f", with {len(places) - 1:,} more like it" if len(places) > 1 else ""
            self.warnings.append(f"{table.locate(min(places))}: left out as {reason}{others}.")


def _renamed_column(path: Source, error: MissingColumn, other_path: Source, other: Extract) -> ShelfcastError:
    shared = set(map(plain_name, other.all_headings))
    own = [f'"{heading}"' for heading in error.headings if heading and plain_name(heading) not in shared]
    instead = f" It has {', '.join(own[:5])} instead." if own else ""
    return ShelfcastError(
        f'{path.name}: no column "{error.column.name}", which {other_path.name} has.{instead}\n'
        "Head the column alike in every file, or move the file away if it does not belong with the others."
    )


def _not_a_date(column: Column, table: Table) -> str:
    if column.kind == "period":
        return "is not a period's number. Correct it, or leave out --grain number if the column holds dates."
    heading = table.headings[column.name]
    years = [other for other in table.all_headings if unit_of(other) == "year"]
    if years and heading not in years and "," not in heading:
        return f"is not a date. Correct it, or pass --date '{years[0]},{heading}' if the two columns spell it together."
    return (
        "is not a date like the others. Correct it, or pass --date-format (such as '%d/%m/%Y', or '%G%V' for weeks), "
        "or --grain number if the column counts periods."
    )
