"""What is wanted from a file, and where its header row puts it."""

import difflib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

# "any" is a number if the whole column is, else text, and "value" also takes yes and no for numbers.
# "period" is a numbered period, such as week 12.
Kind = Literal["text", "number", "flag", "date", "period", "any", "value"]
MAYBE_NUMBERS = ("any", "value")
NUMBERS = ("number", "flag", *MAYBE_NUMBERS)
# How far down a file its header is looked for.
HEADER_ROWS = 60
FEWEST_PERIODS = 3


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    required: bool = False
    flag: str = ""
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Layout:
    columns: tuple[Column, ...]
    # The column that dates each row. With commas in its name, it may come as several columns.
    when: str | None = None
    # The quantity, which may come as a column for each period, or for each value of the key `column_per`.
    spread: str | None = None
    others: Kind | None = None
    column_per: str | None = None
    # The file has no quantity, and each row is one unit of it.
    count_rows: bool = False
    fill_down: tuple[str, ...] = ()
    drop_undated: bool = False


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
    """A row taken as the header. `positions` holds the wanted columns, `spread` those that share the quantity."""

    cells: list[str]
    line: int
    positions: dict[Column, int] = field(default_factory=dict)
    spread: list[int] = field(default_factory=list)
    date_parts: list[int] = field(default_factory=list)
    missing: list[Column] = field(default_factory=list)
    # What the file's reader needs to go on from here: its separator, or its sheet.
    origin: str = ""
    # Whether it was put together from several rows.
    is_stacked: bool = False
    # Where its last row names figures: the one that is read, and the position at which they begin.
    figure: str = ""
    first_figure: int = 0
    # The keys that were given to columns without a heading.
    unheaded: list[str] = field(default_factory=list)
    # The column that numbers the orders, in a file of order lines.
    order: int | None = None
    # The columns that hold words in the first rows.
    texts: list[int] = field(default_factory=list)
    # Why the table cannot be read, should this be its header.
    fault: str = ""

    @property
    def levels(self) -> list[str]:
        """The keys that share one column of indented labels, from the outermost in."""
        positions = {n for column, n in self.positions.items() if column.name in self.unheaded}
        return self.unheaded if len(positions) < len(self.unheaded) else []

    @property
    def fit(self) -> tuple[bool, int, bool, bool, int]:
        return (
            not self.missing,
            len(self.positions) + bool(self.date_parts),
            self.is_stacked,
            bool(self.figure),
            sum(map(bool, self.cells)),
        )


@lru_cache(4096)
def plain_name(name: str) -> str:
    """A name without its case, accents, spaces and punctuation: "Código Art." is "codigoart"."""
    letters = unicodedata.normalize("NFKD", name).casefold()
    return "".join(filter(str.isalnum, letters)) or name.strip()


def suggestion(name: str, cells: Iterable[str]) -> str:
    names = {plain_name(cell): cell for cell in cells if cell}
    nearest = difflib.get_close_matches(plain_name(name), names, 1)
    listed = ", ".join(cell[:40] for cell in list(names.values())[:30])
    return f"The columns are: {listed}." + (f' Did you mean "{names[nearest[0]]}"?' if nearest else "")
