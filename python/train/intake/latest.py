"""Check the end of the sales, on which every forecast rests: stray dates, trailing zeros, series that stopped."""

from datetime import date, timedelta
from itertools import groupby, pairwise
from statistics import median_low
from typing import Any

from train.files import Table
from train.intake.job import DayTotal, Import
from train.plurals import counted

# The latest dates are compared with this many before them.
DATES_COMPARED = 56
MOST_STRAY_DATES = 10
# A series that has a row on this share of dates is steady.
STEADY = 0.9
FALSE_ALARMS = 0.002
MOST_NAMED = 5


def _distance(earlier: Any, later: Any) -> int:
    return (later - earlier).days if isinstance(later, date) else later - earlier


def _is_future(day: Any, step: int) -> bool:
    # The shop may be a day ahead of this machine, and a week or a month may be dated by its last day.
    return isinstance(day, date) and day > date.today() + timedelta(step)


def leave_out_stray_end(job: Import, table: Table, days: list[DayTotal]) -> list[DayTotal]:
    """The days without the few rows, if any, that lie ahead of the rest or of today. --cutoff says it outright."""
    if job.options.cutoff or not (strays := _stray_end(days)):
        return days
    first, rest = strays[0], days[: -len(strays)]
    job.keep_sales(f"where day < '{first.day}' or {table.sql(job.options.target)} is null")
    job.summary.warnings.append(
        f"{table.locate(first.place)}: the date {first.day} lies ahead of the other sales, which end on "
        f"{rest[-1].day}, so it is left out ({counted(sum(day.rows for day in strays), 'such row')} in all). "
        f"Correct it, or pass --cutoff {days[-1].day} if it is right."
    )
    return rest


def _stray_end(days: list[DayTotal]) -> list[DayTotal]:
    for n in range(max(len(days) - MOST_STRAY_DATES, 5), len(days)):
        before, tail = days[max(n - DATES_COMPARED, 0) : n], days[n:]
        gaps = [_distance(earlier.day, later.day) for earlier, later in pairwise(before)]
        few_rows = sorted(day.rows for day in before)[len(before) // 10]
        is_thin = all(day.rows <= min(few_rows / 2, max(3, few_rows / 20)) for day in tail)
        stands_apart = _distance(before[-1].day, tail[0].day) > max(gaps) + median_low(gaps) / 2
        is_future = _is_future(tail[0].day, median_low(gaps) - is_thin) and not _is_future(before[-1].day, max(gaps))
        if is_thin + stands_apart + is_future >= 2:
            return tail
    return days[-1:] if days[-1].rows == 1 and _follows_a_long_gap(days) else []


def _follows_a_long_gap(days: list[DayTotal]) -> bool:
    gaps = [_distance(earlier.day, later.day) for earlier, later in pairwise(days)]
    return len(gaps) > 10 and gaps[-1] > max(6 * median_low(gaps), 2 * max(gaps[:-1]))


def warn_of_doubtful_end(job: Import, table: Table, days: list[DayTotal]) -> bool:
    """Whether there was anything to warn of. `days` end at the cutoff."""
    if len(days) < 3:
        return False
    gaps = [_distance(earlier.day, later.day) for earlier, later in pairwise(days)]
    last, step = days[-1], median_low(gaps)
    *earlier_lulls, lull = [list(run) * is_lull for is_lull, run in groupby(days, lambda day: day.sold == 0)]
    past = [day.day for day in days if not _is_future(day.day, step)]
    if earlier_lulls and len(lull) > 2 * max(map(len, earlier_lulls)) and not job.options.open:
        fault = "only returns" if all(day.returned for day in lull) else "no sales"
        warning = (
            f"{table.locate(lull[0].place)}: every series has {fault} from {lull[0].day} to {last.day}, and the "
            f"forecast follows that. If these rows are not sales, pass --until {days[-len(lull) - 1].day}."
        )
    elif job.options.cutoff:
        return False
    elif past and len(past) < len(days):
        warning = (
            f"{table.locate(days[len(past)].place)}: the sales run past today, up to {last.day}. "
            f"If the later rows are orders or a budget, pass --until {past[-1]}."
        )
    elif _follows_a_long_gap(days):
        warning = (
            f"{table.locate(last.place)}: the last date, {last.day}, comes long after the one before, and the "
            f"forecast starts from it. If it is a slip, correct it or pass --until {days[-2].day}."
        )
    else:
        return False
    job.summary.warn_every_run(warning)
    return True


def warn_of_stopped_series(job: Import, table: Table, days: list[DayTotal]) -> None:
    """Steady series whose rows end before the others' do, for longer than chance would explain."""
    o, keys, dates = job.options, job.keys(table), [day.day for day in days[-2 * DATES_COMPARED :]]
    if not keys or o.end or len(dates) < 10:
        return
    rows = job.db.execute(
        f"""
        with dates as (select unnest($dates) as day, generate_subscripts($dates, 1) as n),
        seen as (
            select {", ".join(keys)}, n, max({table.sql(o.target)}) > 0 as has_sold
            from sales_rows join dates using (day) where {table.sql(o.target)} is not null group by all
        ),
        series as (
            select concat_ws(' / ', {", ".join(keys)}) as name, max(n) as last, max(n) - min(n) + 1 as span,
                count(*) as present, count(*) filter (has_sold) as selling
            from seen group by {", ".join(keys)}
        ),
        steady as (
            -- How often steady series skip a date is the best guess for one that never has.
            select *, count(*) over () as peers,
                (span - present + sum(span - present + 0.001) over () / sum(span) over ()) / (span + 1) as skip_rate
            from series
            -- Where periods without a sale have no row, a short run of luck proves little.
            where selling >= {STEADY} * span
                and span >= (select case when sum(present) < 0.99 * sum(span) then 30 else 8 end from series)
        )
        select name, last from steady
        where {len(dates)} - last between 1 and {DATES_COMPARED / 2}
            and peers * pow(skip_rate, {len(dates)} - last) < {FALSE_ALARMS}
        order by last desc, name
        """,
        {"dates": dates},
    ).fetchall()
    if rows:
        names = ", ".join(f'"{name}" (after {dates[last - 1]})' for name, last in rows[:MOST_NAMED])
        names += ", ..." if rows[MOST_NAMED:] else ""
        meaning = "zero sales" if o.missing == "zero" else "unknown"
        warning = (
            f"The rows of {len(rows):,} steady series stop before {dates[-1]}: {names}. "
            f"The rest is read as {meaning}. Check the feed, or give the last day on sale with --end."
        )
        job.summary.warnings.append(warning)
        job.summary.subjects[warning] = [f"stopped {name} {dates[last - 1]}" for name, last in rows]
