"""Draws the history, the forecast and its range, for one series or for the sum of several."""

import re
from collections.abc import Mapping
from functools import reduce
from html import escape
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from shelfcast.errors import ShelfcastError
from shelfcast.keys import BLANK, bare, key_text

# The report's colours.
INK, ACCENT, PALE_ACCENT, WARM = "#2b3440", "#0f6fc6", "rgba(15, 111, 198, 0.18)", "#d9771c"
QUANTILE = re.compile(r"p(\d+(?:_\d+)?)")
# What `totals` calls the whole shop, and the series that lack an attribute.
WHOLE_SHOP, NO_VALUE = ("total", "all"), "(none)"
# A line of so few points would be hard to see without its markers.
FEW_PERIODS = 3
MOST_EXAMPLES = 5
# The figure opens on this much history, so that a week's forecast is no sliver beside a year of days.
HORIZONS_IN_VIEW, LEAST_PERIODS_IN_VIEW = 4, 60


def forecast_figure(
    history: pa.Table, totals: pa.Table, picks: Mapping[str, Any], scenario: pa.Table | None = None
) -> Any:
    """`history` is the table `history_and_forecast`."""
    import plotly.graph_objects as go

    matches = dict(matching(history, name, value) for name, value in picks.items())
    rows = history.filter(reduce(pc.and_, matches.values())) if matches else history
    named = ", ".join(f"{name} {key_text(value)}" for name, value in picks.items())
    past, ahead = rows.filter(pc.invert(rows["is_forecast"])), rows.filter(rows["is_forecast"])
    if not len(ahead):
        raise ShelfcastError(f"no forecast series has {named}. Name fewer keys, or other values.")
    count, bounds = len(keys_of(ahead)), range_of(history, ahead, totals, matches)

    figure = go.Figure()
    figure.add_scatter(**summed(past, "period", "actual"), name="Sales", line={"color": INK, "width": 1.5})
    if bounds is not None:
        add_range(figure, bounds)
    figure.add_scatter(**summed(ahead, "period", "forecast"), name="Forecast", line={"color": ACCENT, "width": 2.5})
    if scenario is not None:
        planned = summed(scenario.filter(pc.is_in(scenario["series_key"], keys_of(ahead))), "target_period", "forecast")
        figure.add_scatter(**planned, name=escape(scenario["scenario"][0].as_py()), line={"color": WARM, "width": 2.5})
    remarks = [f"The sum of {count:,} series."] if count > 1 else []
    if bounds is None and quantiles_of(history):
        remarks.append("It has no range, because the table totals has no such group.")
    return figure.update_layout(
        title={"text": escape(named or "All series", quote=False), "subtitle": {"text": " ".join(remarks)}, "x": 0.02},
        template="plotly_white",
        hovermode="x unified",
        height=420,
        margin={"l": 60, "r": 20, "t": 80, "b": 40},
        legend={"orientation": "h", "traceorder": "normal"},
        xaxis={"range": opening_view(past, ahead)},
        yaxis={"title": "Units", "rangemode": "tozero", "hoverformat": ",.1f"},
    )


def matching(history: pa.Table, name: str, value: Any) -> tuple[str, pa.ChunkedArray]:
    """The column that a caller means, and which of its rows have the value."""
    names = history.column_names
    choices = names[names.index("series_key") : names.index("period")]
    spellings = [f"{name}_key", name, f"{name.lower()}_attribute", re.sub(r"\W+", "_", name.lower())]
    column = name if name in choices else next((each for each in spellings if each in choices), None)
    if column is None:
        raise ShelfcastError(f'"{name}" is no key or attribute of these series. Choose from: {", ".join(choices)}.')
    texts, wanted = history[column].cast(pa.string()).fill_null(BLANK), key_text(value)
    known = pc.unique(texts).to_pylist()
    alike = [wanted] if wanted in known else [text for text in known if bare(text) == bare(wanted)]
    if not alike:
        examples = ", ".join(sorted(known)[:MOST_EXAMPLES])
        raise ShelfcastError(f'no series has the {name} "{wanted}". Choose one such as: {examples}.')
    return column, pc.equal(texts, alike[0])


def keys_of(rows: pa.Table) -> pa.Array:
    return pc.unique(rows["series_key"])


def quantiles_of(table: pa.Table) -> list[str]:
    """From the lowest level to the highest."""
    levels = {name: found[1] for name in table.column_names if (found := QUANTILE.fullmatch(name))}
    return sorted(levels, key=lambda name: float(levels[name].replace("_", ".")))


def range_of(
    history: pa.Table, ahead: pa.Table, totals: pa.Table, matches: dict[str, pa.ChunkedArray]
) -> pa.Table | None:
    """The `period` and the quantiles. These do not add up, so a sum has them only if `totals` has its group."""
    quantiles = quantiles_of(totals)
    if len(keys_of(ahead)) == 1:
        return ahead.select(["period", *quantiles]) if quantiles else None
    groups = [WHOLE_SHOP] if len(ahead) == pc.sum(history["is_forecast"]).as_py() else []
    for column, mask in matches.items():
        if pc.sum(pc.and_(mask, history["is_forecast"])).as_py() == len(ahead):
            value = ahead[column][0].as_py()
            groups.append((column, NO_VALUE if value is None else str(value)))
    for attribute, value in groups if quantiles else []:
        is_group = (pc.field("attribute") == attribute) & (pc.field("value") == value)
        if len(rows := totals.filter(is_group & (pc.field("span") == "period"))):
            return rows.select(["first_period", *quantiles]).rename_columns(["period", *quantiles])
    return None


def opening_view(past: pa.Table, ahead: pa.Table) -> list[Any] | None:
    """The first and the last period in view, or None for all of them."""
    before, coming = (sorted(pc.unique(rows["period"]).to_pylist()) for rows in (past, ahead))
    length = max(LEAST_PERIODS_IN_VIEW, HORIZONS_IN_VIEW * len(coming))
    if len(before) <= length:
        return None
    one_period = before[-1] - before[-2]
    return [before[-length], coming[-1] + one_period]


def summed(rows: pa.Table, period: str, units: str) -> dict[str, Any]:
    sums = rows.group_by(period).aggregate([(units, "sum")]).sort_by(period)
    mode = "lines+markers" if len(sums) <= FEW_PERIODS else "lines"
    return {"x": sums[period].to_pylist(), "y": sums[f"{units}_sum"].to_pylist(), "mode": mode}


def add_range(figure: Any, bounds: pa.Table) -> None:
    bounds = bounds.sort_by("period")
    low, high = bounds.column_names[1], bounds.column_names[-1]
    # One period, or one quantile, leaves no area to fill.
    mode = "lines+markers" if len(bounds) == 1 or low == high else "lines"
    edge = {"x": bounds["period"].to_pylist(), "mode": mode, "line": {"width": 0, "color": ACCENT}}
    edge |= {"legendgroup": "range", "marker": {"symbol": "line-ew-open", "size": 14}}
    for name, is_upper in ((low, False), (high, True)):
        figure.add_scatter(
            **edge,
            y=bounds[name].to_pylist(),
            name=f"Range, {low} to {high}" if is_upper else low,
            hovertemplate=f"{name}: %{{y}}<extra></extra>",
            showlegend=is_upper,
            fill="tonexty" if is_upper else None,
            fillcolor=PALE_ACCENT,
        )
