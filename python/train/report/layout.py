"""What a report is made of. Sections describe their content with these, and the template lays it out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

Figure = dict[str, Any]


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    text_columns: int = 1
    of_series: bool = False
    """Whether the first column holds series keys, which open in the explorer."""


@dataclass(frozen=True)
class Panel:
    title: str
    note: str
    views: dict[str, Figure | Table]
    """With several, the reader picks one by its name. With none, the panel is left out."""
    wide: bool = False
    groups: dict[str, Any] | None = None
    """For the total's panel: the groups that the reader can draw in its place."""


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    detail: str


@dataclass(frozen=True)
class ListPanel:
    """The order list, which the page's script draws from `content`."""

    content: dict[str, Any]
    named_series: list[str]


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    lead: str = ""
    tiles: list[Tile] = field(default_factory=list)
    panels: Sequence[Panel | None] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    order_list: ListPanel | None = None

    @property
    def shown_panels(self) -> list[Panel]:
        return [panel for panel in self.panels if panel and panel.views]

    @property
    def named_series(self) -> list[str]:
        tables = [view for panel in self.shown_panels for view in panel.views.values() if isinstance(view, Table)]
        named = [row[0] for table in tables if table.of_series for row in table.rows]
        return named + (self.order_list.named_series if self.order_list else [])
