"""What is wanted from a file, and where its header row puts it."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from train.errors import ShelfcastError
from train.files.spellings import is_total, readings

# "any" is a number if the whole column is, else text, and "value" also takes yes and no for numbers.
# "period" is a numbered period, such as week 12.
Kind = Literal["text", "number", "flag", "date", "period", "any", "value"]
MAYBE_NUMBERS = ("any", "value")
NUMBERS = ("number", "flag", *MAYBE_NUMBERS)
# How far down a file its header is looked for.
HEADER_ROWS = 60


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    required: bool = False
    flag: str = ""
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Layout:
    """`when` names the column that dates each row. `spread` names the one that may come as a column per period."""

    columns: tuple[Column, ...]
    when: str | None = None
    spread: str | None = None
    others: Kind | None = None


@dataclass(frozen=True)
class Dialect:
    """The user's word on what a file leaves open."""

    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    date_format: str | None = None
    timezone: str | None = None


@dataclass
class Header:
    """A row taken as the header. `positions` holds the wanted columns, `periods` those headed by a period."""

    cells: list[str]
    line: int
    positions: dict[Column, int] = field(default_factory=dict)
    periods: list[int] = field(default_factory=list)
    missing: list[Column] = field(default_factory=list)
    # What the file's reader needs to go on from here: its separator, or its sheet.
    origin: str = ""

    @property
    def fit(self) -> tuple[bool, int, int]:
        return not self.missing, len(self.positions), sum(map(bool, self.cells))


def plain_name(name: str) -> str:
    """A name without its case, accents, spaces and punctuation: "Código Art." is "codigoart"."""
    letters = unicodedata.normalize("NFKD", name).casefold()
    return "".join(filter(str.isalnum, letters)) or name.strip()


def suggestion(name: str, cells: Iterable[str]) -> str:
    names = {plain_name(cell): cell for cell in cells if cell}
    nearest = difflib.get_close_matches(plain_name(name), names, 1)
    listed = ", ".join(cell[:40] for cell in list(names.values())[:30])
    return f"The columns are: {listed}." + (f' Did you mean "{names[nearest[0]]}"?' if nearest else "")


def choose_header(place: str, candidates: Iterable[tuple[str, int, Sequence[str]]], layout: Layout) -> Header:
    """The first of the candidates (origin, line, cells) that holds the most wanted columns."""
    headers = [_match(cells, line, origin, layout) for origin, line, cells in candidates if any(cells)]
    if not headers:
        raise ShelfcastError(f"{place}: the file is empty. Export it again.")
    header = max(headers, key=lambda header: (header.fit, -header.line))
    if not header.positions:
        header = max(headers, key=lambda header: (len(header.cells), -header.line))
    for column in header.missing:
        way_out = f"Name the right one with {column.flag}." if column.flag else "Add it to the file."
        raise ShelfcastError(f'{place}: no column "{column.name}". {suggestion(column.name, header.cells)}\n{way_out}')
    if layout.others:
        taken = {*header.positions.values()}
        for position, cell in enumerate(header.cells):
            if cell and position not in taken:
                header.positions[Column(cell, layout.others)] = position
    for position in header.positions.values():
        name = header.cells[position]
        if sum(cell.casefold() == name.casefold() for cell in header.cells) > 1:
            raise ShelfcastError(f'{place}, line {header.line}: two columns are named "{name}". Rename one.')
    return header


def _match(row: Sequence[str], line: int, origin: str, layout: Layout) -> Header:
    header = Header([" ".join(cell.replace("\ufeff", "").split()) for cell in row], line, origin=origin)
    plain = [plain_name(cell) for cell in header.cells]
    for column in layout.columns:
        for name in (column.name, *column.aliases):
            if name in header.cells:
                header.positions[column] = header.cells.index(name)
                break
            if plain_name(name) in plain:
                header.positions[column] = plain.index(plain_name(name))
                break
    header.missing = [c for c in layout.columns if c.required and c not in header.positions]
    if layout.spread and any(column.name == layout.when for column in header.missing):
        _match_periods(header, layout)
    return header


def _match_periods(header: Header, layout: Layout) -> None:
    numbered = any(column.kind == "period" for column in layout.columns)
    free = [n for n, cell in enumerate(header.cells) if cell and n not in header.positions.values()]
    free = [n for n in free if not is_total(header.cells[n])]
    dated = [n for n in free if (re.fullmatch(r"\D*\d+", header.cells[n]) if numbered else readings(header.cells[n]))]
    if len(dated) < 3:
        return
    # A heading that lies among the periods but is not one is kept, so that it is refused by name later.
    header.periods = [n for n in free if dated[0] <= n <= dated[-1]]
    header.positions = {c: n for c, n in header.positions.items() if c.name != layout.spread}
    header.missing = [column for column in header.missing if column.name not in (layout.when, layout.spread)]
