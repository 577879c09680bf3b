"""What every file type is reduced to: a header, and batches of text cells that know their line."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa

from train.files.layout import NUMBERS, Header

LINE = "line"


@dataclass
class Grid:
    """Each batch has the column `line`, and one text column for each position in use, named by that position."""

    header: Header
    batches: Iterator[pa.Table]


def positions_in_use(header: Header) -> list[int]:
    return sorted({*header.positions.values(), *header.periods})


def batch_of(rows: Iterable[tuple[int, Sequence[str]]], header: Header) -> pa.Table:
    """A batch from (line, cells) pairs. A row that stops short is padded."""
    rows = list(rows)
    columns = {
        str(n): pa.array([cells[n] if n < len(cells) else "" for _, cells in rows], pa.string())
        for n in positions_in_use(header)
    }
    return pa.table({**columns, LINE: pa.array([line for line, _ in rows], pa.int64())})


def numbers_with_a_point(header: Header) -> set[int]:
    """Where a typed file's fractions get "e0" appended, so that 1.234 cannot be taken for a thousand."""
    return {*header.periods, *(n for column, n in header.positions.items() if column.kind in NUMBERS)}
