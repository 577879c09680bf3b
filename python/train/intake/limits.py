"""Stop input whose grid of series and periods would fill the memory."""

from datetime import date
from itertools import pairwise

from duckdb import DuckDBPyConnection

from train.errors import ShelfcastError
from train.files import Table

FIRST_YEAR, LAST_YEAR = 1950, 2100
MAX_YEARS = 50
MAX_NUMBERED_PERIODS = 20_000
MAX_SERIES_PERIODS = 2_000_000_000
# Under one row in a hundred, this far from the rest, is a slip of the keyboard or a system's "no date".
STRAY_DAYS, STRAY_PERIODS = 730, 100


def refuse_stray_dates(db: DuckDBPyConnection, table: Table, view: str, sparse: bool) -> None:
    """`view` has `day` and `place`. A sparse table, such as events, may have dates years apart."""
    days = db.execute(f"select day, count(*), min(place) from {view} group by 1 order by 1").fetchall()
    if not days:
        return
    dated = isinstance(days[0][0], date)
    numbers = [day.toordinal() if dated else day for day, _, _ in days]
    strays = [row for row in days if dated and not FIRST_YEAR <= row[0].year <= LAST_YEAR]
    if not sparse:
        far = STRAY_DAYS if dated else STRAY_PERIODS
        breaks = [n for n, (earlier, later) in enumerate(pairwise(numbers), 1) if later - earlier > far]
        stretches = [days[start:end] for start, end in pairwise([0, *breaks, len(days)])]
        rows = [sum(count for _, count, _ in stretch) for stretch in stretches]
        for stretch, count in zip(stretches, rows, strict=True):
            if count < max(rows) and (count < sum(rows) / 100 or len(stretch) <= 2):
                strays += stretch
    if strays:
        day, _, place = min(strays, key=lambda row: row[2])
        rest = [row[0] for row in days if row not in strays]
        others = f"the others ({rest[0]} to {rest[-1]})" if rest else f"{FIRST_YEAR} to {LAST_YEAR}"
        raise ShelfcastError(
            f"{table.locate(place)}: the date {day} lies far outside {others}.\n"
            + (
                "Correct it, or delete the row."
                if sparse
                else "Correct it, or leave such rows out with --since or --until."
            )
        )
    limit, unit = (MAX_YEARS * 366, f"{MAX_YEARS} years") if dated else (MAX_NUMBERED_PERIODS, "periods")
    if not sparse and numbers[-1] - numbers[0] > limit:
        raise ShelfcastError(
            f"{table.locate(days[0][2])}: the dates run from {days[0][0]} to {days[-1][0]}, and the limit is "
            f"{unit if dated else f'{limit:,} {unit}'}. Leave the oldest out with --since."
        )


def refuse_huge_grid(place: str, series: int, periods: int) -> None:
    if series * periods > MAX_SERIES_PERIODS:
        raise ShelfcastError(
            f"{place}: {series:,} series by {periods:,} periods is over the limit of {MAX_SERIES_PERIODS:,}.\n"
            "Check that --series names no order or customer number, or pass a coarser --grain or a later --since."
        )
