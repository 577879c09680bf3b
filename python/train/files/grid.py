"""What every file type is reduced to: a header, and batches of text cells that know their line."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from train.files.layout import NUMBERS, Header

LINE = "line"
# Text as the distinct cells of a batch, and an index into them for each row.
ENCODED_TEXT = pa.dictionary(pa.int32(), pa.string())


@dataclass
class Grid:
    """Each batch has the column `line`, and one text column for each position in use, named by that position."""

    header: Header
    batches: Iterator[pa.Table]
    cell_type: pa.DataType = field(default_factory=pa.string)


def positions_in_use(header: Header) -> list[int]:
    order = [] if header.order is None else [header.order]
    return sorted({*header.positions.values(), *header.spread, *header.date_parts, *label_positions(header), *order})


def label_positions(header: Header) -> list[int]:
    """The columns before the spread ones. Wanted or not, they tell a row of totals from the others."""
    return [n for n in range(min(header.spread, default=0)) if n == 0 or header.cells[n]]


def map_distinct(values: pa.Array | pa.ChunkedArray, text_of: Callable[[Any], str]) -> pa.Array:
    """Calls `text_of` once for each distinct value. An empty cell stays empty."""
    distinct = pc.unique(values).drop_null()
    return pa.array(map(text_of, distinct.to_pylist()), pa.string()).take(pc.index_in(values, distinct))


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
    return {*header.spread, *(n for column, n in header.positions.items() if column.kind in NUMBERS)}


def with_sure_point(numbers: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(numbers, r"^(-?\d+\.\d{3})$", r"\1e0")
