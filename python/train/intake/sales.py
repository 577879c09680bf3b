"""Import the sales: find their grain and span, and describe them."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from statistics import median_low

from train.errors import ShelfcastError
from train.files import WEEKDAYS, Table
from train.intake.grain import Calendar, steps
from train.intake.job import Import, counted, named
from train.intake.layouts import sales_layout
from train.intake.limits import refuse_huge_grid
from train.intake.partial import Days, first_whole_day, partial_period
from train.intake.row_warnings import warn_of_doubtful_rows


@dataclass
class Sales:
    """`known_until` is the last day, or number, whose demand is known. Numbered periods have no calendar."""

    table: Table
    calendar: Calendar | None
    last_sale: date | int
    known_until: date | int


def import_sales(job: Import, files: list[Path]) -> Sales:
    o, layout = job.options, sales_layout(job.options)
    table = job.read_dated("sales", files, layout, sparse=False)
    units = table.sql(o.target)
    rows = job.db.execute(f"""
        select day, max({table.sql(o.date)}), sum(greatest({units}, 0))
        from sales_rows where {units} is not null group by 1 order by 1
    """).fetchall()
    if not rows:
        raise ShelfcastError(f'{named(table)}: no row has a date and a value in "{o.target}". Check the export.')
    days: Days = {day: (latest, total) for day, latest, total in rows}
    series = _describe_rows(job, table)
    kept, instead, calendar = "true", {}, None
    last_sale = known_until = rows[-1][0]
    if o.grain == "number":
        _describe_numbered(job, table, [day for day, _, _ in rows], series)
        known_until = o.bound("cutoff") or last_sale
    else:
        calendar = Calendar.detect(named(table), list(days), o.grain, o.week_start)
        refuse_huge_grid(named(table), series, len(calendar.periods))
        _describe_calendar(job, calendar)
        job.summary.settings |= {"grain": calendar.grain, "week_start": calendar.week_start}
        kept = f"day >= '{first_whole_day(job, calendar)}'"
        if partial := partial_period(job, calendar, days):
            # With no units these rows are plans only, so the cutoff falls before them in every build.
            instead[o.target] = f"case when day < '{partial}' then {units} end"
        if isinstance(cutoff := o.bound("cutoff"), date):
            known_until = date.fromordinal(calendar.after(cutoff).toordinal() - 1)
    warn_of_doubtful_rows(job, table, last_sale)
    job.outputs["sales"] = f"select {job.select(table, layout, instead)} from sales_rows where {kept}"
    # SQL ignores the case of ASCII letters, so only that much can be respelled for the output.
    headings = [table.headings[key] for key in o.series]
    if headings:
        job.summary.settings["series"] = [
            heading if heading.isascii() and heading.lower() == key.lower() else key
            for key, heading in zip(o.series, headings, strict=True)
        ]
    return Sales(table, calendar, last_sale, known_until)


def _describe_rows(job: Import, table: Table) -> int:
    o = job.options
    keys, units = job.keys(table), table.sql(o.target)
    job.db.execute(f"""
        create table sold_series as
        select {"".join(f"{key}, " for key in keys)} min(place) as place, count(*) as row_count,
            count(*) filter ({units} < 0) as returns, -sum(least({units}, 0)) as returned,
            sum(greatest({units}, 0)) as sold
        from sales_rows group by all
    """)
    series, rows, returns, returned, sold = job.row(
        "select count(*), sum(row_count), sum(returns), sum(returned), sum(sold) from sold_series"
    )
    by = f" by {', '.join(table.headings[key] for key in o.series)}" if keys else ""
    spread = ", from one column per period" if table.is_spread else ""
    job.summary.lines.append(
        f"Sales: {named(table)}, {counted(rows, 'row')}{spread}, {series:,} series{by}, {sold:,.0f} units."
    )
    if returns:
        fate = "netted against sales of the same period" if o.returns == "net" else "dropped"
        job.summary.lines.append(f"Returns: {counted(returns, 'row')} with {returned:,.0f} units, {fate}.")
    return series


def _describe_calendar(job: Import, calendar: Calendar) -> None:
    lines, days, grain = job.summary.lines, calendar.days, calendar.grain
    anchor = f" from {calendar.week_start.title()}" if grain == "week" else ""
    summed = f", summed up from {calendar.source}s" if calendar.source != grain else ""
    lines.append(f"Span: {days[0]} to {days[-1]}, {counted(len(calendar.periods), grain)}{anchor}{summed}.")
    if closed := calendar.closed_weekdays:
        lines.append(f"Never trades on: {', '.join(WEEKDAYS[day].title() for day in closed)}.")
    _describe_gaps(job, calendar.gaps, grain)
    gaps = steps(days)
    if len(gaps) > 10 and gaps[-1] > max(45, 10 * median_low(gaps), 2 * max(gaps[:-1])):
        job.summary.warnings.append(
            f"The last date, {days[-1]}, comes {gaps[-1]} days after the one before, and the forecast starts "
            f"from it. If it is a slip, correct it or pass --until {days[-2]}."
        )
    if calendar.source == "week" and len({day.weekday() for day in days}) > 1:
        job.summary.warnings.append(
            f"Not all dates fall on one weekday. Each counts for the week{anchor} that holds it: see --week-start."
        )
    if (calendar.source, grain) == ("week", "month"):
        job.summary.warnings.append("Each week counts for the month of its date, so months hold four or five.")


def _describe_numbered(job: Import, table: Table, periods: list[int], series: int) -> None:
    first, last = periods[0], periods[-1]
    if 190001 <= first <= 210053 and first // 100 != last // 100:
        raise ShelfcastError(
            f"{named(table)}: periods such as {first} jump at each new year. Leave out --grain number, and pass "
            "--date-format '%G%V' if they are weeks or '%Y%m' if they are months."
        )
    refuse_huge_grid(named(table), series, last - first + 1)
    job.summary.lines.append(f"Span: periods {first} to {last}.")
    _describe_gaps(job, sorted(set(range(first, last)) - set(periods)), "period")


def _describe_gaps(job: Import, gaps: list, unit: str) -> None:
    if gaps:
        examples = ", ".join(map(str, gaps[:3])) + (", ..." if gaps[3:] else "")
        meaning = "zero sales" if job.options.missing == "zero" else "unknown"
        job.summary.lines.append(
            f"Gaps: {counted(len(gaps), unit)} with no row at all ({examples}), read as {meaning}."
        )
