"""The series that the page can draw, packed to fit its size."""

import json
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from train.errors import ShelfcastError
from train.report.overrides import override_marks
from train.report.published import Published
from train.report.wording import number, percent
from train.sql import quoted

MOST_SERIES = 5000
MOST_BYTES = 3_000_000
MOST_VALUES = 600_000


@dataclass(frozen=True)
class Explorer:
    content: dict[str, Any]
    left_out: str = ""
    command: str = ""


def find_series(published: Published, name: str) -> str:
    """A series' key, from the key itself or from its parts between commas or bars."""
    spellings = [name, *(" | ".join(part.strip() for part in name.split(mark)) for mark in ",|")]
    found = {key for (key,) in published.rows("select series_key from series_summary where series_key in ?", spellings)}
    if found:
        return next(spelling for spelling in spellings if spelling in found)
    (nearest,) = published.row(
        "select arg_max(series_key, jaro_winkler_similarity(lower(series_key), lower(?))) from series_summary",
        spellings[1],
    )
    keys = ",".join(published.settings["series"])
    raise ShelfcastError(f'no series "{name}" has a forecast. Write it as {keys}. The nearest is "{nearest}".')


def explore(published: Published, asked: Sequence[str], named: Sequence[str]) -> Explorer:
    """Packs the series asked for, then those that tables name, then the biggest, until the page is full."""
    (periods,) = published.lists("select period from rollups where attribute = 'total' and not is_forecast order by 1")
    (all_units,) = published.row("select sum(forecast_units) from series_summary")
    series_count, horizon = published.series_count, len(published.ahead)
    periods = periods[-max(4 * horizon, 60, MOST_VALUES // series_count) :]
    room = min(MOST_SERIES, 3 * MOST_VALUES // (len(periods) + 4 * horizon))
    published.rows(
        f"""
        create or replace temp table chosen as
        select *, row_number() over (
            order by list_position($1::varchar[], series_key), series_key in $2::varchar[] desc,
                forecast_units desc, series_key
        ) as priority
        from series_summary order by priority limit {len(asked) + len(named) + room}
        """,
        asked,
        named,
    )
    (tested,) = published.lists(f"select distinct target_period from {published.test}_forecasts order by 1")
    bounds = interval_columns(published)
    series, size, units = [], 0, 0.0
    known_periods = [*periods[-max(6 * horizon, 60) :], *published.ahead]
    known = packed_known_values(published, known_periods)
    for key, total, packed in packed_series(published, periods, tested, bounds):
        size += len(packed.encode()) + len(known.get(key, "").encode())
        if size > MOST_BYTES and key not in asked and key not in named:
            break
        one = json.loads(packed, parse_float=shortest)
        one["name"] = published.names.get(key)
        if key in known:
            one["known"] = json.loads(known[key], parse_float=shortest)
        series.append(one | {"attributes": [None if value is None else str(value) for value in one["attributes"]]})
        units += total

    content = {
        "attributes": published.attributes,
        "periods": periods,
        "tested": tested,
        "range": range_name(bounds),
        "series": series,
        "overrides": override_marks(published, [one["key"] for one in series]),
        "known": [{"name": name, "isText": is_text} for name, is_text in published.known_columns.items()],
        "knownPeriods": known_periods if known else [],
        "first": asked[0] if asked else None,
        "events": events_by_place(published, periods[0] if periods else published.origin),
    }
    if len(series) == series_count:
        return Explorer(content)
    example, largest = published.row(
        """
        select series_key, forecast_units from series_summary
        anti join (select unnest(?) as series_key) using (series_key) order by forecast_units desc, series_key limit 1
        """,
        [one["key"] for one in series],
    )
    return Explorer(
        content,
        f"This page holds {len(series):,} of {series_count:,} series: the biggest, and those that its tables name. "
        f"It leaves out {series_count - len(series):,}, each forecast at {number(largest)} units or fewer and "
        f"together {percent(1 - units / all_units if all_units else 0)} of the total.",
        f"python -m train report --series {shlex.quote(example)}",
    )


@cache
def shortest(digits: str) -> float | int:
    return int(value) if (value := float(digits)).is_integer() else value


def interval_columns(published: Published) -> list[str]:
    """p10 and p90, or else the outermost two quantiles."""
    columns = published.columns("history_and_forecast")
    names = [name for name in columns if re.fullmatch(r"p\d+(_\d+)?", name)]
    if {"p10", "p90"} <= set(names):
        return ["p10", "p90"]
    return [names[0], names[-1]] if len(names) > 1 else []


def range_name(bounds: list[str]) -> str | None:
    levels = [float(name[1:].replace("_", ".")) for name in bounds]
    return f"{levels[1] - levels[0]:g}% range" if levels else None


def packed_series(published: Published, periods: list, tested: list, bounds: list[str]) -> list[tuple[Any, ...]]:
    """Each chosen series as JSON. Its lists line up with the page's periods, and hold null where it has no row."""

    def along(column: str, where: str) -> str:
        rounded = f"round({column}, 2)" if column == "actual" else f"short({column})"
        return f"list({rounded} order by period) filter ({where})"

    low, high = bounds or ("null::double", "null::double")
    return published.rows(
        f"""
        with axis as (select unnest($1) as period, generate_subscripts($1, 1) - 1 as position),
        kept as (
            select series_key, period, columns('^(actual|forecast|on_promo|{"|".join(bounds)})$')
            from history_and_forecast semi join chosen using (series_key) where period >= $1[1]
        ),
        drawn as (
            select series_key,
                {along("actual", "period <= $3")} as actual, {along("forecast", "period > $3")} as forecast,
                {along(low, "period > $3")} as low, {along(high, "period > $3")} as high,
                list(position order by position) filter (on_promo) as promos
            from (select series_key from chosen) cross join axis left join kept using (series_key, period)
            group by series_key
        ),
        tests as (
            select series_key, list(short(forecast) order by target_period) as test
            from (select series_key from chosen) cross join (select unnest($2) as target_period)
            left join {published.test}_forecasts using (series_key, target_period)
            group by series_key
        )
        select series_key, chosen.forecast_units, to_json({{
            key: series_key, place: chosen.place, units: round(chosen.forecast_units, 1),
            recent: round(chosen.recent_units, 1),
            attributes: json_array({", ".join(f"chosen.{quoted(name)}" for name in published.attributes)}),
            actual: drawn.actual, forecast: drawn.forecast, low: drawn.low, high: drawn.high, promos: drawn.promos,
            test: tests.test
        }})::varchar
        from chosen join drawn using (series_key) left join tests using (series_key)
        order by chosen.priority
        """,
        [*periods, *published.ahead],
        tested,
        published.origin,
    )


def packed_known_values(published: Published, periods: list) -> dict[str, str]:
    """For each chosen series, as JSON: a list for each known column, which lines up with these periods."""
    if not published.known_columns:
        return {}
    lists = [f"list(history.{quoted(name)} order by period)" for name in published.known_columns]
    return dict(
        published.rows(
            f"""
            select series_key, json_array({", ".join(lists)})::varchar
            from (select series_key from chosen) cross join (select unnest(?) as period)
            left join history_and_forecast as history using (series_key, period)
            group by series_key
            """,
            periods,
        )
    )


def events_by_place(published: Published, first: Any) -> list[dict[str, Any]]:
    """Each event once, with its places, or with none if it is everywhere."""
    found = published.rows(
        """
        select period, name, case when count(distinct place) < (select count(distinct place) from chosen)
            then list(distinct place) end
        from event_calendar semi join chosen using (place)
        where period between ? and ? and kind is distinct from 'benefit' group by period, name order by period, name
        """,
        first,
        published.ahead[-1],
    )
    return [{"period": period, "name": name, "places": places} for period, name, places in found]
