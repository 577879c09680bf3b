"""Read a pivot table whose one column of labels shows groups by indenting their members."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from train.errors import ShelfcastError
from train.files.grid import LINE, label_positions
from train.files.layout import Header
from train.files.spellings import is_total, mentions_total

# How far a figure that is shown with two decimals may lie from its true value.
ROUNDING = 0.005


def level_column(level: int) -> str:
    return f"level {level}"


@dataclass
class Row:
    index: int
    line: int
    label: str
    indent: int
    members: list["Row"] = field(default_factory=list)


@dataclass
class Indents:
    place: str
    header: Header
    warnings: list[str]
    notes: list[str]

    def without_groups(self, batches: Iterator[pa.Table]) -> Iterator[pa.Table]:
        """The batches less the rows that sum up others, and with a column for each of the header's levels."""
        if (first := next(batches, None)) is None:
            return
        keys = [n for column, n in self.header.positions.items() if column.required and column.kind == "text"]
        labels = [str(n) for n in keys or label_positions(self.header)]
        indented = [name for name in labels if len({row.indent for row in _rows(first, name)}) > 1]
        if not (indented or self.header.levels):
            yield from chain([first], batches)
            return
        table = pa.concat_tables([first, *batches])
        rows = _rows(table, (indented or labels)[0])
        _nest(rows)
        groups = self._groups(table, rows)
        paths = _paths(rows, groups)
        self._report(rows, groups, paths)
        for level in range(len(self.header.levels)):
            # A group that is not unfolded stands for its own members.
            cells = {index: path[min(level, len(path) - 1)] for index, path in paths.items()}
            table = table.append_column(level_column(level), pa.array(map(cells.get, range(len(table))), pa.string()))
        yield table.filter(pa.array([index not in groups for index in range(len(table))], pa.bool_()))

    def _groups(self, table: pa.Table, rows: list[Row]) -> set[int]:
        """A stray space also indents a row, so the figures must agree too. Totals are left to the pivot's reader."""
        readings = [_figures(table, self.header.spread, mark) for mark in ".,"]
        heads = [row for row in rows if row.members and not is_total(row.label)]
        groups = {row.index for row in heads if any(_heads_its_members(row, figures) for figures in readings)}
        if doubtful := [row for row in heads if row.index not in groups and not mentions_total(row.label)]:
            self.warnings.append(
                f'{self.place}, line {doubtful[0].line}: "{doubtful[0].label}" is not the sum of the rows indented '
                f"below it, so it counts as well as they do ({len(doubtful):,} such row(s) in all). "
                "If it is their total, delete it."
            )
        return groups

    def _report(self, rows: list[Row], groups: set[int], paths: dict[int, list[str]]) -> None:
        keys, deepest = self.header.levels, max(paths.values(), key=len, default=[])
        if keys and len(keys) != len(deepest):
            raise ShelfcastError(
                f"{self.place}: --series names {len(keys)} keys, but the one column of labels has {len(deepest)} "
                f"level(s) of indented rows ({' > '.join(deepest)}).\n"
                "Name a key for each level, or one key for the innermost rows."
            )
        if first := next((row for row in rows if row.index in groups), None):
            advice = "" if keys else f' The innermost rows, such as "{deepest[-1]}", are read.'
            self.notes.append(
                f'{self.place}, line {first.line}: "{first.label}" is left out as the total of the rows indented '
                f"below it ({len(groups):,} such row(s) in all).{advice}"
            )


def _rows(table: pa.Table, column: str) -> list[Row]:
    cells = zip(table[LINE].to_pylist(), pc.fill_null(table[column], "").to_pylist(), strict=True)
    return [
        Row(index, line, cell.strip(), len(cell) - len(cell.lstrip()))
        for index, (line, cell) in enumerate(cells)
        if cell.strip()
    ]


def _nest(rows: list[Row]) -> None:
    """Make each row a member of the nearest one above it that is indented less."""
    heads: list[Row] = []
    for row in rows:
        heads = [head for head in heads if head.indent < row.indent]
        if heads:
            heads[-1].members.append(row)
        heads.append(row)


def _paths(rows: list[Row], groups: set[int]) -> dict[int, list[str]]:
    """Each row's label, after those of the groups that it lies in."""
    paths = {row.index: [row.label] for row in rows}
    for group in (row for row in rows if row.index in groups):
        for member in group.members:
            paths[member.index] = [*paths[group.index], member.label]
    return paths


def _figures(table: pa.Table, positions: list[int], decimal_mark: str) -> np.ndarray:
    """Rows by columns, read only well enough to compare sums: the columns are typed later, across all files."""

    def number(cell: str | None) -> float:
        digits = re.sub(rf"[^-\d{decimal_mark}]", "", (cell or "").removesuffix("e0").replace("(", "-"))
        try:
            return float(digits.replace(",", "."))
        except ValueError:
            return 0.0

    return np.array([list(map(number, table[str(n)].to_pylist())) for n in positions]).T


def _heads_its_members(row: Row, figures: np.ndarray) -> bool:
    own = figures[row.index]
    summed = figures[[member.index for member in row.members]].sum(axis=0)
    return not own.any() or np.allclose(own, summed, atol=ROUNDING * (len(row.members) + 1))
