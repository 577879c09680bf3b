"""Import the sales: find their grain and span, and describe them."""

from dataclasses import dataclass
from datetime import date, datetime, time

from train.errors import ShelfcastError
from train.files import WEEKDAYS, Source, Table, unit_of
from train.intake.filters import apply_filters
from train.intake.grain import DAY, Calendar
from train.intake.job import DayTotal, Import, named
from train.intake.latest import leave_out_stray_end, warn_of_doubtful_end, warn_of_stopped_series
from train.intake.layouts import sales_layout
from train.intake.limits import LAST_YEAR, refuse_huge_grid, refuse_stray_dates
from train.intake.partial import Days, first_whole_day, partial_period, warn_of_earlier_supply
from train.intake.repeats import handle_repeats
from train.intake.row_warnings import warn_of_doubtful_rows
from train.intake.spacing_changes import warn_of_spacing
from train.intake.subtotals import leave_out_subtotals, warn_of_group_rows
from train.plurals import counted

LATEST_CUTOFF = date(LAST_YEAR, 12, 31)


@dataclass
class Sales:
    """`known_until` is the last day, or number, whose demand is known. Numbered periods have no calendar."""

    table: Table
    calendar: Calendar | None
    last_sale: date | int
    known_until: date | int


def import_sales(job: Import, files: list[Source]) -> Sales:
    o, layout = job.options, sales_layout(job.options)
    table = job.read_dated("sales", files, layout, sparse=False)
    totals = _rows_that_count(job, table)
    series = _describe_rows(job, table)
    kept, instead, calendar = "true", {}, None
    last_sale = known_until = totals[-1].day
    if o.grain == "number":
        _describe_numbered(job, table, totals, series)
        known_until = o.bound("cutoff") or last_sale
    else:
        calendar = Calendar.detect(named(table), [total.day for total in totals], o)
        refuse_huge_grid(named(table), series, len(calendar.periods))
        _describe_calendar(job, calendar)
        warn_of_spacing(job, calendar, totals)
        job.summary.settings |= calendar.settings
        kept = f"day >= '{first_whole_day(job, calendar)}'"
        if isinstance(cutoff := o.bound("cutoff"), date):
            known_until = calendar.after(min(cutoff, LATEST_CUTOFF)) - DAY
    history = [total for total in totals if total.day <= known_until]
    is_doubtful = warn_of_doubtful_end(job, table, history)
    days: Days = {total.day: (total.latest, total.sold) for total in totals}
    if calendar and (partial := partial_period(job, calendar, days, warn_if_low=not is_doubtful)):
        # With no units these rows are plans only, so the cutoff falls before them in every build.
        instead[o.target] = f"case when day < '{partial}' then {table.sql(o.target)} end"
        history = [total for total in history if total.day < partial]
        warn_of_earlier_supply(job, partial)
    if o.stock in table and any(isinstance(t.latest, datetime) and t.latest.time() != time.min for t in totals):
        # The time of day tells which of a day's stock figures is the last.
        instead[o.date] = table.sql(o.date)
    warn_of_stopped_series(job, table, history[: len(history) - o.delay])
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


def _rows_that_count(job: Import, table: Table) -> list[DayTotal]:
    """Narrow `sales_rows` to real sales, and total them by date."""
    apply_filters(job, table)
    refuse_stray_dates(job.db, table, "sales_rows", sparse=False)
    leave_out_subtotals(job, table)
    if table.is_spread and not job.options.column_per:
        warn_of_group_rows(job, table)
    handle_repeats(job, table)
    units = table.sql(job.options.target)
    rows = job.db.execute(f"""
        select day, max({table.sql(job.options.date)}), sum(greatest({units}, 0)), -sum(least({units}, 0)),
            count(*), min(place)
        from sales_rows where {units} is not null group by 1 order by 1
    """).fetchall()
    if not rows:
        raise ShelfcastError(
            f'{named(table)}: no row has a date and a value in "{job.options.target}". Check the export.'
        )
    return leave_out_stray_end(job, table, [DayTotal(*row) for row in rows])


def _describe_rows(job: Import, table: Table) -> int:
    o = job.options
    keys, units = job.keys(table), table.sql(o.target)
    job.db.execute(f"""
        create table sold_series as
        select {"".join(f"{key}, " for key in keys)} min(place) as place, count(*) as row_count,
            count(*) filter ({units} < 0) as returns, -sum(least({units}, 0)) as returned,
            count(*) filter ({units} > 0) as sales, sum(greatest({units}, 0)) as sold
        from sales_rows group by all
    """)
    series, rows, returns, returned, sales, sold = job.row(
        "select count(*), sum(row_count), sum(returns), sum(returned), sum(sales), sum(sold) from sold_series"
    )
    if returns > sales and not o.sign:
        raise ShelfcastError(
            f'{named(table)}: "{o.target}" is negative in most rows ({returns:,} of them, with {returned:,.0f} units), '
            "and they would count as returns.\nIf sales have a minus sign, as stock movements do, pass "
            "--sign negative, with --returns drop if the positive rows are deliveries. "
            "If most rows really are returns, pass --sign positive."
        )
    by = f" by {', '.join(table.headings[key] for key in o.series)}" if keys else ""
    spread = f", from one column per {o.column_per or 'period'}" if table.is_spread else ""
    job.summary.lines.append(
        f"Sales: {named(table)}, {counted(rows, 'row')}{spread}, {series:,} series{by}, {sold:,.0f} units."
    )
    if o.sign == "negative" and o.returns == "net" and returned > sold / 4:
        job.summary.warnings.append(
            f"{named(table)}: the positive rows count as returns of {returned:,.0f} units. "
            "If they are deliveries, pass --returns drop."
        )
    if returns:
        fate = "netted against sales of the same period" if o.returns == "net" else "dropped"
        job.summary.lines.append(f"Returns: {counted(returns, 'row')} with {returned:,.0f} units, {fate}.")
    return series


def _describe_calendar(job: Import, calendar: Calendar) -> None:
    lines, days, grain = job.summary.lines, calendar.days, calendar.unit
    anchor = f" from {calendar.week_start.title()}" if grain == "week" else ""
    if calendar.fiscal:
        anchor = f" of {'-'.join(map(str, calendar.fiscal.weeks))} weeks"
    summed = f", summed up from {calendar.source}s" if calendar.source != calendar.grain else ""
    lines.append(f"Span: {days[0]} to {days[-1]}, {counted(len(calendar.periods), grain)}{anchor}{summed}.")
    if closed := calendar.closed_weekdays:
        lines.append(f"Never trades on: {', '.join(WEEKDAYS[day].title() for day in closed)}.")
    _describe_gaps(job, calendar.gaps, grain)


def _describe_numbered(job: Import, table: Table, totals: list[DayTotal], series: int) -> None:
    periods = [total.day for total in totals]
    first, last = periods[0], periods[-1]
    if 190001 <= first <= 210053 and first // 100 != last // 100:
        raise ShelfcastError(
            f"{named(table)}: periods such as {first} jump at each new year. Leave out --grain number, and pass "
            "--date-format '%G%V' if they are weeks or '%Y%m' if they are months."
        )
    refuse_huge_grid(named(table), series, last - first + 1)
    years = [
        heading
        for heading in table.all_headings
        if unit_of(heading) == "year" and heading not in table.headings.values()
    ]
    if years and last <= 53 and sum(total.rows for total in totals) > series * len(periods):
        job.summary.warnings.append(
            f'{named(table)}: "{years[0]}" is not read, so the same period of different years is added up. '
            f"Leave out --grain number, and pass --date '{years[0]},{job.options.date}'."
        )
    job.summary.lines.append(f"Span: periods {first} to {last}.")
    _describe_gaps(job, sorted(set(range(first, last)) - set(periods)), "period")


def _describe_gaps(job: Import, gaps: list, unit: str) -> None:
    if gaps:
        examples = ("..., " if gaps[3:] else "") + ", ".join(map(str, gaps[-3:]))
        meaning = "zero sales" if job.options.missing == "zero" else "unknown"
        line = f"Gaps: {counted(len(gaps), unit)} with no row at all ({examples}), read as {meaning}."
        job.summary.lines.append(line)
        job.summary.subjects[line] = [f"gap {gap}" for gap in gaps]
