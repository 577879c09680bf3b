"""Plotly figures as plain dicts. The page's script adds the styling that they all share."""

from collections.abc import Mapping, Sequence
from datetime import date
from html import escape
from typing import Any

from train.report.layout import Figure

ACCENT, INK, MUTED, PALE, WARM = "#0f6fc6", "#2b3440", "#8793a1", "#b9c3ce", "#d9771c"
PALETTE = (ACCENT, WARM, "#2a9d7c", "#8a63c9", "#c9486b", INK)
LABEL_LENGTH = 24
UNITS, SHARE, SIGNED_SHARE = ",.0f", ".0%", "+.0%"
Values = Sequence[Any]


def text(label: object) -> str:
    """Plotly reads some HTML in its labels."""
    return escape(str(label), quote=False)


def category_axis(labels: Values) -> dict[str, Any]:
    """Categories by position, so that codes stay text and names that are cut short stay apart."""
    short = [s if len(s) <= LABEL_LENGTH else f"{s[: LABEL_LENGTH - 9]}…{s[-8:]}" for s in map(str, labels)]
    return {"tickvals": list(range(len(labels))), "ticktext": [text(label) for label in short], "showgrid": False}


def value_axis(title: str, style: str) -> dict[str, Any]:
    ticks = {UNITS: ",~f", SHARE: ".1~%", SIGNED_SHARE: "+.1~%"}.get(style, "")
    return {"title": {"text": text(title)}, "tickformat": ticks, "hoverformat": style}


def step_axis(title: str, steps: Values) -> dict[str, Any]:
    whole = isinstance(steps[0], int) and max(steps) - min(steps) <= 6
    ticks: dict[str, Any] = {"dtick": 1} if whole else {}
    if isinstance(steps[0], date) and len(set(steps)) <= 4:
        # Plotly would mark the hours between so few days.
        ticks = {"tickvals": sorted(set(steps)), "tickformat": "%-d %b %Y"}
    return {"title": {"text": text(title)}, "showgrid": False, "ticks": "", **ticks}


def ranking(
    labels: Values, values: Values, style: str, colors: Values = (), details: Values = (), suffix: str = ""
) -> Figure:
    """Horizontal bars from the top down, each labelled with its value."""
    low, high = min(0, *values), max(0, *values)
    margin = 0.24 * (high - low) or 1
    trace = {
        "type": "bar",
        "orientation": "h",
        "x": values,
        "marker": {"color": colors or [ACCENT if value >= 0 else WARM for value in values]},
        "texttemplate": f"%{{x:{style}}}{suffix}",
        "textposition": "outside",
        "cliponaxis": False,
        "hovertext": [text(detail) for detail in details or labels],
        "hoverinfo": "text",
    }
    layout = {
        "height": 16 + (26 if len(labels) > 5 else 38) * len(labels),
        "xaxis": {"visible": False, "range": [low - margin if low else 0, high + margin if high or not low else 0]},
        "yaxis": category_axis(labels) | {"range": [len(labels) - 0.5, -0.5], "zeroline": False},
        "margin": {"l": 8, "r": 28, "t": 8, "b": 8},
        "hovermode": "closest",
    }
    return {"data": [trace], "layout": layout}


def columns(x: Values, values: Values, x_title: str, y_title: str, style: str, colors: Values = ()) -> Figure:
    colors = colors or [ACCENT if (value or 0) >= 0 else WARM for value in values]
    trace = {"type": "bar", "x": x, "y": values, "name": "", "marker": {"color": colors}}
    return {"data": [trace], "layout": {"xaxis": step_axis(x_title, x), "yaxis": value_axis(y_title, style)}}


def lines(
    named: Mapping[str, tuple[Values, Values]], x_title: str, y_title: str, style: str, colors: Values = PALETTE
) -> Figure:
    traces = [
        {
            "name": text(name),
            "x": x,
            "y": y,
            "mode": "lines+markers" if len(x) <= 30 else "lines",
            "line": {"color": colors[position % len(colors)], "width": 2},
            "marker": {"size": 5},
        }
        for position, (name, (x, y)) in enumerate(named.items())
    ]
    steps = [step for x, _ in named.values() for step in x]
    from_zero = {"rangemode": "tozero"} if style in (UNITS, SHARE) else {}
    layout = {"xaxis": step_axis(x_title, steps), "yaxis": value_axis(y_title, style) | from_zero}
    return {"data": traces, "layout": layout | {"showlegend": len(traces) > 1}}


def scatter(x: Values, y: Values, x_title: str, y_title: str, style: str) -> Figure:
    trace = {"x": x, "y": y, "mode": "markers", "name": "", "marker": {"color": ACCENT, "size": 6, "opacity": 0.5}}
    layout = {"xaxis": {"title": {"text": text(x_title)}, "zeroline": False}, "yaxis": value_axis(y_title, style)}
    return {"data": [trace], "layout": layout | {"hovermode": "closest"}}


def heatmap(x: Values, labels: Values, cells: Sequence[Values], x_title: str, signed: bool = False) -> Figure:
    """Shares from 0, or with `signed` correlations from -1 to 1."""
    scale = [[0, WARM], [0.5, "#fff"], [1, ACCENT]] if signed else [[0, "#f3f7fb"], [1, "#0a4f8f"]]
    each_step = {"dtick": 1, "tickfont": {"size": 9}} if signed else {}
    style = ".1f" if signed else SHARE
    trace = {
        "type": "heatmap",
        "x": x,
        "z": cells,
        "colorscale": scale,
        **({"zmin": -1, "zmax": 1} if signed else {"zmin": 0}),
        "xgap": 1,
        "ygap": 1,
        "hovertemplate": f"%{{y}}<br>{x_title} %{{x}}: %{{z:{'.2f' if signed else '.1%'}}}<extra></extra>",
        "colorbar": {"orientation": "h", "thickness": 6, "outlinewidth": 0, "tickformat": style, "tickangle": 0},
    }
    layout = {
        "height": max(220, 100 + 22 * len(labels)),
        "xaxis": step_axis(x_title, x) | {"zeroline": False, "tickangle": 0} | each_step,
        "yaxis": category_axis(labels) | {"autorange": "reversed", "zeroline": False, "ticks": ""},
        "hovermode": "closest",
    }
    return {"data": [trace], "layout": layout}
