"""Puts the sections together as one file that needs no network."""

import json
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from train.report.accuracy import accuracy
from train.report.explorer import explore, find_series
from train.report.layout import Table
from train.report.model import model
from train.report.movers import movers
from train.report.orders import orders
from train.report.overrides import overrides
from train.report.overview import overview
from train.report.patterns import patterns
from train.report.published import Published
from train.report.series_orders import series_orders

SECTIONS = (orders, overview, movers, overrides, accuracy, model, patterns)
ALWAYS_SHOWN = ("orders", "series")


def render(published: Published, series: Sequence[str] = ()) -> str:
    asked = [find_series(published, name) for name in series]
    drawn = (draw(published) for draw in SECTIONS)
    sections = [
        section
        for section in drawn
        if section and (section.shown_panels or section.warnings or section.name in ALWAYS_SHOWN)
    ]
    explorer = explore(published, asked, [key for section in sections for key in section.named_series])

    environment = Environment(
        loader=PackageLoader("train.report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["as_json"] = as_json
    environment.tests["table"] = lambda view: isinstance(view, Table)
    calendar = published.calendar
    return environment.get_template("report.html").render(
        published=published,
        sections=sections,
        explorer=explorer,
        series_orders=series_orders(published, [one["key"] for one in explorer.content["series"]]),
        shared={"grain": calendar.grain, "unit": calendar.unit, "ahead": published.ahead, "test": published.test},
        plotly=Markup((files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")),
    )


def as_json(content: Any) -> Markup:
    """JSON that is safe in a script element: no name can close it, and there is no NaN for a browser to refuse."""
    text = json.dumps(content, default=str, separators=(",", ":"), ensure_ascii=False)
    if "NaN" in text or "Infinity" in text:
        text = json.dumps(json.loads(text, parse_constant=lambda _: None), separators=(",", ":"), ensure_ascii=False)
    return Markup(text.replace("<", "\\u003c"))
