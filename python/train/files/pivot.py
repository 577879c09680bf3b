"""Turn a table with a column for each period, or for each series, into one with a row for each."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

import numpy as np
import pyarrow as pa

from train.errors import ShelfcastError
from train.files.grid import LINE, label_positions, map_distinct
from train.files.layout import Header, Layout, plain_name
from train.files.period_names import in_year
from train.files.spellings import is_total, mentions_total

HEADING, VALUE = "heading", "value"


@dataclass
class Pivot:
    place: str
    header: Header
    layout: Layout
    warnings: list[str]
    notes: list[str]
    # The labels that are written once for a block of rows, each with its latest value.
    _outline: dict[int, str | None] | None = field(default=None, init=False)

    def stacked(self, batches: Iterator[pa.Table]) -> Iterator[pa.Table]:
        """Batches with `heading` and `value` in place of the spread columns. An empty cell is a missing row."""
        self._check_headings()
        for batch in batches:
            totals = np.zeros(len(batch), bool)
            if not self.layout.column_per:
                batch, totals = self._read_labels(batch)
            labels = batch.drop_columns([str(n) for n in self.header.spread])
            left_out = np.zeros(len(batch), bool)
            for n in self.header.spread:
                filled = batch[str(n)].is_valid().to_numpy()
                left_out |= filled & totals
                rows = labels.append_column(HEADING, self._headings(batch, n)).append_column(VALUE, batch[str(n)])
                yield rows.filter(filled & ~totals)
            if lines := batch[LINE].filter(left_out).to_pylist():
                others = f", with {len(lines) - 1:,} more like it" if lines[1:] else ""
                self.warnings.append(f"{self.place}, line {lines[0]}: left out as a totals row{others}.")

    def _headings(self, batch: pa.Table, n: int) -> pa.Array:
        heading = self.header.cells[n]
        if self.header.date_parts and not self.layout.column_per:
            return map_distinct(batch[str(self.header.date_parts[0])], partial(in_year, period=heading))
        return pa.repeat(heading, len(batch))

    def _read_labels(self, batch: pa.Table) -> tuple[pa.Table, np.ndarray]:
        """The batch with its outline filled in, and which of its rows are totals."""
        positions = label_positions(self.header)
        keys = [n for column, n in self.header.positions.items() if column.required]
        columns = {n: batch[str(n)].to_pylist() for n in sorted({*positions, *keys})}
        rows = [{n: cells[row] for n, cells in columns.items()} for row in range(len(batch))]
        # A table without groups of rows has its sales in the one row "Total".
        is_lone_row = not keys and self._outline is None and sum(any(row.values()) for row in rows) == 1
        totals = [not is_lone_row and _is_totals_row(row, keys) for row in rows]
        if self._outline is None:
            self._outline = dict.fromkeys(_outline_of(rows, totals, positions))
            self.notes += [
                f'{self.place}: an empty "{self.header.cells[n]}" is read as the one above it.'
                for n in self._outline
                if n in keys
            ]
        for row, is_totals in zip(rows, totals, strict=True):
            if not is_totals and any(row.values()):
                for n in self._outline:
                    row[n] = self._outline[n] = row[n] or self._outline[n]
        for n in self._outline:
            batch = batch.drop_columns(str(n)).append_column(str(n), pa.array([row[n] for row in rows], pa.string()))
        unlabelled = [bool(keys) and not any(row[n] for n in keys) for row in rows]
        return batch, np.array(totals, bool) | np.array(unlabelled, bool)

    def _check_headings(self) -> None:
        header, seen = self.header, set()
        place = f"{self.place}, line {header.line}"
        for heading in (header.cells[n] for n in header.spread):
            if heading in seen:
                raise ShelfcastError(f'{place}: two columns are headed "{heading}". Keep one of them.')
            seen.add(heading)
        if header.unheaded:
            self.notes.append(f"{place}: the labels have no heading, and are read as {', '.join(header.unheaded)}.")
        if header.figure and plain_name(header.figure) != plain_name(str(self.layout.spread)):
            self.warnings.append(
                f'{place}: no figure is headed "{self.layout.spread}", so "{header.figure}" is read. '
                "If that is the quantity, name it with --target."
            )
        read = {*header.spread, *header.positions.values(), *header.date_parts}
        # A first or last period with a remark in its heading would otherwise be dropped without a word.
        unread = [
            cell
            for n, cell in enumerate(header.cells)
            if cell and n not in read and (any(map(str.isdigit, cell)) or (header.figure and n >= header.first_figure))
        ]
        if unread := [cell for cell in unread if not mentions_total(cell)]:
            others = f" (nor are {', '.join(unread[1:9])})" if unread[1:] else ""
            self.warnings.append(
                f'{place}: column "{unread[0]}" is not read{others}. If it is a period, head it like the others.'
            )


def _is_totals_row(row: dict[int, str | None], keys: list[int]) -> bool:
    """A name such as "Colgate Total" marks a total only where it spans the labels to its right."""
    filled = [n for n, cell in row.items() if cell]
    if not filled:
        return False
    last = filled[-1]
    spans = last < max(keys or row) and mentions_total(row[last])
    return spans or all(is_total(row[n]) for n in [n for n in filled if n in keys] or filled)


def _outline_of(rows: list[dict[int, str | None]], totals: list[bool], positions: list[int]) -> list[int]:
    """The leading labels that are often empty, and never the same in two rows running."""
    rows = [row for row, is_totals in zip(rows, totals, strict=True) if not is_totals and any(row.values())]
    outline = []
    for n in positions[:-1] if rows else []:
        cells = [row[n] for row in rows]
        if not cells[0] or cells.count(None) < len(cells) / 4 or any(a and a == b for a, b in pairwise(cells)):
            break
        outline.append(n)
    return outline
