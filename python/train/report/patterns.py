"""What the history shows: who sells what, and how the calendar, promotions and drivers move sales."""

from calendar import day_abbr, month_abbr

from train.report import charts
from train.report.layout import Figure, Panel, Section, Table
from train.report.published import Published
from train.report.wording import plain
from train.sql import quoted

BARS = 12
POINTS = 600
LIFT = "sum(actual) / sum(usual) - 1"


def patterns(published: Published) -> Section:
    compare_with_usual(published)
    panels = [
        by_attribute(published),
        promotion_lift(published),
        weekdays(published),
        paydays(published),
        months(published),
        events(published),
        drivers(published),
    ]
    lead = "Plain comparisons from the history. Unlike the models, they do not separate causes that coincide."
    return Section("data", "What the data shows", lead, panels=panels, warnings=published.notes)


def compare_with_usual(published: Published) -> None:
    """A period's usual sales are the mean of the four like it on either side: for a day, the same weekday."""
    alike = ", isodow(period)" if published.calendar.grain == "day" else ""
    published.rows(
        f"""
        create or replace temp table compared as
        select *, avg(actual) over (
            partition by place{alike} order by period rows between 4 preceding and 4 following exclude current row
        ) as usual
        from place_history qualify actual is not null and usual > 0
        """
    )


def by_attribute(published: Published) -> Panel:
    (periods,) = published.row("select count(*) from rollups where attribute = 'total' and not is_forecast")
    views: dict[str, Figure | Table] = {}
    for attribute, count in published.groupings.items():
        values, units = published.lists(
            f"""
            select value, sum(actual) as units from rollups where attribute = ?
            group by value having units is not null order by units desc, value limit {BARS}
            """,
            attribute,
        )
        if values:
            name = plain(attribute) + (f" (top {BARS} of {count:,})" if count > BARS else "")
            views[name] = charts.ranking(values, units, charts.UNITS)
    return Panel("Sales by attribute", f"Units in the last {published.calendar.count(periods)}.", views)


def promotion_lift(published: Published) -> Panel | None:
    if "promo" not in published.settings["plans"]:
        return None
    published.rows(
        """
        create or replace temp table promoted as
        select series_key, sum(actual) filter (on_promo) as actual, min(actual) filter (on_promo) as fewest,
            avg(actual) filter (not on_promo) * count(actual) filter (on_promo) as usual
        from history_and_forecast where not is_forecast group by series_key having usual > 0
        """
    )
    overall, fewest = published.row(f"select {LIFT}, min(fewest) from promoted")
    if overall is None:
        return None
    views: dict[str, Figure | Table] = {}
    for attribute in published.groupings:
        values, lifts = published.lists(
            f"""
            select value, lift from (
                select coalesce(summary.{quoted(attribute)}::varchar, '(none)') as value,
                    sum(promoted.actual) / sum(promoted.usual) - 1 as lift
                from promoted join series_summary as summary using (series_key)
                group by 1 order by sum(promoted.usual) desc, 1 limit {BARS - 1}
            ) order by lift desc
            """
        )
        views[plain(attribute)] = lift_chart(overall, values, lifts)
    note = "Sales on promotion as a multiple of the same series' sales without, for the most promoted groups."
    if published.settings["infer_promos"]:
        note += " Promotions were inferred from peaks, so this overstates their lift."
    elif fewest > 0:
        note += " Every promotion sold something: if those that did not go unrecorded, this overstates the lift."
    return Panel("Promotion lift", note, views or {"": lift_chart(overall, [], [])})


def lift_chart(overall: float, groups: list[str], lifts: list[float]) -> Figure:
    colors = [charts.INK, *(charts.ACCENT if lift >= 0 else charts.WARM for lift in lifts)]
    multiples = [1 + lift for lift in (overall, *lifts)]
    return charts.ranking(["All series", *groups], multiples, ",.3r", colors, suffix="\N{MULTIPLICATION SIGN}")


def against_centred_mean(published: Published, part: str, length: int) -> list[list]:
    """Total sales in each part of a cycle against the mean of the cycle around them, which takes out the trend."""
    return published.lists(
        f"""
        with totals as (select period, sum(actual) as actual from place_history group by period)
        select part, {LIFT} from (
            select {part}(period) as part, actual, avg(actual) over around as usual from totals
            window around as (order by period rows between {length // 2} preceding and {(length - 1) // 2} following)
            qualify count(*) over around = {length} and usual > 0 and actual is not null
        ) group by part order by part
        """
    )


def weekdays(published: Published) -> Panel | None:
    if published.calendar.grain != "day":
        return None
    days, lifts = against_centred_mean(published, "isodow", 7)
    if not days:
        return None
    chart = charts.columns(
        [day_abbr[day - 1] for day in days], lifts, "", "Against the week's mean", charts.SIGNED_SHARE
    )
    return Panel("Weekdays", "Each day against the mean of the week around it.", {"": chart})


def months(published: Published) -> Panel | None:
    year = published.settings["year"]
    numbers, lifts = against_centred_mean(published, "month", year) if year else ([], [])
    if len(numbers) < 12:
        return None
    chart = charts.columns([month_abbr[n] for n in numbers], lifts, "", "Against the year's mean", charts.SIGNED_SHARE)
    return Panel("Seasons", "Each month against the mean of the year around it.", {"": chart})


def paydays(published: Published) -> Panel | None:
    if published.calendar.grain != "day":
        return None
    days, lifts = published.lists(
        f"""
        select case when period = last_day(period) then 31 else day(period) end, {LIFT}
        from compared anti join (from event_calendar where kind = 'holiday') using (place, period) group by 1 order by 1
        """
    )
    if len(days) < 20:
        return None
    colors = [charts.ACCENT if day in (15, 31) else charts.PALE for day in days]
    chart = charts.columns(
        days, lifts, "Day of the month (31 is the last)", "Against usual", charts.SIGNED_SHARE, colors
    )
    note = "Blue marks the 15th and the last day. Usual is the same weekday in nearby weeks, and holidays are left out."
    return Panel("Paydays", note, {"": chart})


def events(published: Published) -> Panel | None:
    names, lifts, counts = published.lists(
        f"""
        select name, lift, times from (
            select name, {LIFT} as lift, count(distinct period) as times
            from compared join (select distinct place, period, name from event_calendar) using (place, period)
            group by name order by abs(sum(actual - usual)) desc, name limit {BARS}
        ) order by lift desc
        """
    )
    if not names:
        return None
    unit = published.calendar.unit
    details = [f"{name}: {count} {unit}{'s' * (count > 1)}" for name, count in zip(names, counts, strict=True)]
    note = f"The events that moved the most units, against usual {unit}s nearby at the same places."
    return Panel("Events", note, {"": charts.ranking(names, lifts, "+,.0%", details=details)})


def drivers(published: Published) -> Panel:
    views: dict[str, Figure | Table] = {}
    unit = published.calendar.unit
    for column in published.columns("place_history"):
        if not column.startswith("driver_"):
            continue
        name = plain(column.removeprefix("driver_"))
        # Each place counts from its own mean, or big places would pass for an effect of the driver.
        relative = f"""
            select place, period, {column} - avg({column}) over at_place as driver,
                actual / avg(actual) over at_place - 1 as sales
            from place_history where {column} is not null and actual > 0 window at_place as (partition by place)
        """
        x, y = published.lists(f"select driver, sales from ({relative}) order by hash(place, period) limit {POINTS}")
        if len(set(x)) > 1 and len(set(y)) > 1:
            (correlation,) = published.row(f"select corr(driver, sales) from ({relative})")
            x_title = f"{name}, from its mean (correlation {correlation:z.2f})"
            views[name] = charts.scatter(x, y, x_title, "Sales, from their mean", charts.SIGNED_SHARE)
    return Panel(
        "Drivers against sales", f"Each dot is one {unit} with sales at one place, against that place's mean.", views
    )
