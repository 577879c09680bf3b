"""Notice sales that were exported twice, in one file or in two, and drop the earlier copy if asked to."""

from collections.abc import Callable
from functools import reduce
from itertools import groupby
from math import gcd
from typing import Any, NamedTuple

from train.files import Table
from train.files.cells import LINES_PER_FILE
from train.intake.job import Import
from train.plurals import counted

# Larger tables are judged on a sample of their series.
ROWS_EXAMINED = 1_000_000
# Order lines repeat by chance, but not this many of them in a row without exception.
FEWEST_EXACT_REPEATS = 20
FEWEST_REPEATED_TOTALS = 3
FEWEST_REPEATED_DAYS = 4
WAY_ON = "If the exports overlap, pass --repeats drop to keep the later one. If both count, pass --repeats add."


class Day(NamedTuple):
    """`entries` counts its series and time stamps. Every distinct row is there a multiple of `copies` times."""

    day: Any
    entries: int
    repeated: int
    copies: int


def handle_repeats(job: Import, table: Table) -> None:
    o = job.options
    if o.repeats == "add":
        return
    entry, units = ", ".join([*job.keys(table), table.sql(o.date)]), table.sql(o.target)
    # Returns and rows that only carry plans may well share a date with a sale.
    entry += f", {units} < 0"
    file = f"place // {LINES_PER_FILE}"
    if len(table.files) > 1 and _files_may_overlap(job, table, file):
        if o.repeats == "drop":
            _drop(job, f"qualify {units} is null or {file} = max({file}) over (partition by {entry})")
        else:
            _warn(job, table, entry, f"day in ({_shared(file, 'day')})", f"min({file}) <> max({file})")
    if table.is_spread and o.repeats != "drop":
        return
    entry += f", {file}"
    days = _days(job, table, entry)
    repeated = _repeated_totals(days)
    copied = [] if repeated else _runs(days, lambda day: day.copies > 1, FEWEST_EXACT_REPEATS)
    if o.count_rows and copied == days and o.repeats != "drop":
        # Where a row is a unit, two on every day may simply be what sells.
        return
    if o.repeats != "drop":
        if repeated or copied:
            _warn(job, table, entry, _on(repeated or copied), "count(*) > 1")
    elif copied:
        copies = "case day " + " ".join(f"when '{day.day}' then {day.copies}" for day in copied) + " end"
        alike = f"partition by {entry}, {units}"
        is_later = f"row_number() over ({alike} order by place desc) <= ceil(count(*) over ({alike}) / {copies})"
        _drop(job, f"qualify coalesce({is_later}, true)")
    elif repeated or _is_table_of_totals(days):
        if job.row(f"select count(*) from sales_rows where {table.sql(o.date)} <> day")[0]:
            # Two lines of one minute are different sales, unless their quantities agree too.
            entry += f", {units}"
        _drop(job, f"qualify {units} is null or place = max(place) over (partition by {entry})")


def _files_may_overlap(job: Import, table: Table, file: str) -> bool:
    """Files that each hold other dates, or other series, are spared a comparison of all their rows."""
    parts = ["day", *([f"hash({', '.join(keys)})"] if (keys := job.keys(table)) else [])]
    return all(job.row(f"select exists ({_shared(file, part)})")[0] for part in parts)


def _shared(file: str, part: str) -> str:
    return f"select {part} from sales_rows group by 1 having min({file}) <> max({file})"


def _days(job: Import, table: Table, entry: str) -> list[Day]:
    units, keys = table.sql(job.options.target), job.keys(table)
    one_in = job.row("select count(*) from sales_text")[0] // ROWS_EXAMINED + 1
    sampled = f"hash({', '.join(keys)}) % {one_in} = 0" if keys else "true"
    rows = job.db.execute(f"""
        with alike as (
            select day, hash({entry}) as entry, {units}, count(*) as copies
            from sales_rows where {units} >= 0 and {sampled} group by all
        ),
        entries as (select day, entry, sum(copies) as row_count from alike group by all),
        multiples as (select day, list(copies) as copies from (select distinct day, copies from alike) group by day)
        select day, entry_count, repeated, copies
        from (select day, count(*) as entry_count, count_if(row_count > 1) as repeated from entries group by day)
        join multiples using (day) order by day
    """).fetchall()
    return [Day(day, entries, repeated, reduce(gcd, copies)) for day, entries, repeated, copies in rows]


def _is_table_of_totals(days: list[Day]) -> bool:
    return sum(day.repeated for day in days) <= sum(day.entries for day in days) / 100


def _repeated_totals(days: list[Day]) -> list[Day]:
    """Days on which series have several rows, in a table that otherwise has one each. The figures may differ."""
    whole = _runs(days, lambda day: day.repeated == day.entries, FEWEST_REPEATED_TOTALS)
    others = sorted({*days} - {*whole})
    if whole and len(others) >= len(whole) and _is_table_of_totals(others):
        return whole
    # Only some series are repeated, which chance could do too, unless it is every day for a while and never before.
    partly = [day for day in days if day.repeated]
    is_one_run = len(partly) >= FEWEST_REPEATED_DAYS and partly == days[days.index(partly[0]) :][: len(partly)]
    return partly if is_one_run and len(days) >= 2 * len(partly) else []


def _runs(days: list[Day], holds: Callable[[Day], bool], fewest_entries: int) -> list[Day]:
    runs = [list(run) for is_run, run in groupby(days, holds) if is_run]
    return [day for run in runs if sum(day.entries for day in run) >= fewest_entries for day in run]


def _on(days: list[Day]) -> str:
    return "day in (" + ", ".join(f"'{day.day}'" for day in days) + ")"


def _drop(job: Import, clause: str) -> None:
    if dropped := job.keep_sales(clause, materialize=True):
        job.summary.lines.append(f"Left out: {counted(dropped, 'row')} that a later row repeats.")


def _warn(job: Import, table: Table, entry: str, rows: str, is_repeat: str) -> None:
    repeats = job.db.execute(f"""
        select min(place), max(place), count(*) over (), min(min(day)) over (), max(max(day)) over ()
        from sales_rows where {table.sql(job.options.target)} is not null and {rows}
        group by {entry} having {is_repeat} order by 1 limit 1
    """).fetchall()
    for first, second, count, since, until in repeats:
        job.summary.warnings.append(
            f"{table.locate(first)} and {table.locate(second)} are for the same series and date, and are added up "
            f"({counted(count, 'such case')} in all, from {since} to {until}). {WAY_ON}"
        )
