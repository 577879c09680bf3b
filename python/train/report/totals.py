"""The total of the shop, or of any group, with its ranges from the table `totals`."""

from collections import defaultdict
from typing import Any

from train.report.explorer import interval_columns, range_name
from train.report.layout import Panel
from train.report.published import Published
from train.report.wording import number

# About a megabyte of the page. Beyond it, each attribute keeps its biggest groups.
MOST_VALUES = 250_000
# A group shows this many horizons of history, and at least so many periods.
HORIZONS_SHOWN, FEWEST_PERIODS = 3, 60
Group = tuple[str, str]


def total_panel(published: Published, periods: list, actual: list, forecast: list[float]) -> Panel:
    title = f"Total units per {published.calendar.unit}"
    tested, expected = published.lists(
        "select target_period, forecast from accuracy where attribute = 'total' and test = ? order by 1", published.test
    )
    timeline = {"periods": periods, "actual": actual, "forecast": forecast, "tested": tested, "test": expected}
    if not published.has("totals"):
        return Panel(title, "The next run gives this total a range.", {"": {"timeline": timeline}}, wide=True)

    bounds = interval_columns(published)
    (history,) = published.lists("select period from rollups where attribute = 'total' and not is_forecast order by 1")
    history = history[-max(HORIZONS_SHOWN * len(forecast), FEWEST_PERIODS) :]
    left_out = choose_groups(published, MOST_VALUES // (len(history) + 3 * len(forecast)))
    header, spans = span_tables(published, bounds)
    groups: list[dict[str, Any]] = [
        {"attribute": attribute, "value": value, "timeline": drawn, "spans": spans[attribute, value]}
        for (attribute, value), drawn in timelines(published, history, bounds).items()
    ]
    timeline = groups[0]["timeline"] = groups[0]["timeline"] | timeline | {"range": range_name(bounds)}
    note = "A range comes from the errors of such totals. It is not a sum of the series' ranges." if bounds else ""
    if left_out:
        note += f" The {left_out:,} smallest groups are only in the table `totals`."
    content = {"periods": history, "range": range_name(bounds), "header": header, "groups": groups}
    return Panel(title, note, {"": {"timeline": timeline}}, wide=True, groups=content)


def choose_groups(published: Published, room: int) -> int:
    """Fills `shown_groups`, the shop first, and returns how many are left out. Attributes take turns."""
    published.rows(
        """
        create or replace temp table shown_groups as
        select attribute, value, list_position($1::varchar[], attribute) as attribute_position,
            row_number() over (partition by attribute order by forecast desc, value) as position
        from totals where span = 'horizon' and attribute in $1::varchar[]
        order by position, attribute_position limit $2
        """,
        ["total", *published.groupings],
        max(1, room),
    )
    return 1 + sum(published.groupings.values()) - published.row("select count(*) from shown_groups")[0]


def timelines(published: Published, history: list, bounds: list[str]) -> dict[Group, dict[str, Any]]:
    low, high = bounds or ("null", "null")
    found = published.rows(
        f"""
        with ahead as (
            select attribute, value, list(forecast order by first_period) as forecast,
                list({low} order by first_period) as low, list({high} order by first_period) as high
            from totals semi join shown_groups using (attribute, value) where span = 'period' group by all
        ),
        past as (
            select attribute, value, list(actual order by period) as actual
            from shown_groups cross join (select cast_to_type(unnest($1), $2) as period)
            left join rollups using (attribute, value, period) group by all
        )
        select attribute, value, coalesce(actual, []), forecast, low, high
        from shown_groups join ahead using (attribute, value) left join past using (attribute, value)
        order by attribute_position, position
        """,
        history,
        published.origin,
    )
    names = ("actual", "forecast", "low", "high")
    return {
        (attribute, value): {name: list(map(short, line)) for name, line in zip(names, lines, strict=True)}
        for attribute, value, *lines in found
    }


def short(units: float | None) -> float | None:
    if units is None:
        return None
    return round(units) if units >= 100 or units % 1 == 0 else round(units, 2)


def span_tables(published: Published, bounds: list[str]) -> tuple[list[str], dict[Group, list[list[str]]]]:
    """The header, and each group's rows: its months, unless they are its periods, and the whole horizon."""
    (has_worth,) = published.row("select count(forecast_worth) > 0 from totals where attribute = 'total'")
    measures = {"Units": "", "Worth": "_worth"} if has_worth else {"Units": ""}
    columns = [f"[{', '.join(name + ending for name in ('forecast', *bounds))}]" for ending in measures.values()]
    found = published.rows(f"""
        select attribute, value, first_period, last_period, {", ".join(columns)}
        from totals semi join shown_groups using (attribute, value)
        where span = 'horizon' or (span = 'month' and {published.calendar.grain != "month"})
        group by all order by last_period, first_period desc
    """)
    rows = defaultdict(list)
    for attribute, value, first, last, *figures in found:
        cells = [published.calendar.span(first, last)]
        for expected, *ends in figures:
            cells += [number(expected), *([" to ".join(map(number, ends))] if ends else [])]
        rows[attribute, value].append(cells)
    return ["When", *(name for measure in measures for name in (measure, range_name(bounds)) if name)], rows
