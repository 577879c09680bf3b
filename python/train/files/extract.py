"""Copy the wanted cells of one file into Parquet, still as text, and keep the copy until the file changes.

Nothing here depends on any other file, which is what makes it safe to cache file by file.
"""

import hashlib
import json
import zlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from python_calamine import CalamineError

from train.errors import ShelfcastError, is_disk_fault
from train.files.delimited import read_delimited
from train.files.encoding import TextFile
from train.files.grid import LINE, Grid
from train.files.layout import Dialect, Header, Layout
from train.files.parquet import read_parquet
from train.files.spellings import is_total
from train.files.workbook import read_workbook

# Raise it when a change here or in the typing would read the same file differently.
FORMAT_VERSION = 2


@dataclass
class Extract:
    """`headings` gives the file's own heading for each column found; `all_headings` lists the unused too."""

    cells: str
    headings: dict[str, str]
    all_headings: list[str]
    warnings: list[str]
    is_spread: bool


def stamp(path: Path) -> list[object]:
    status = path.stat()
    return [str(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps([FORMAT_VERSION, *parts], default=str).encode()).hexdigest()[:24]


def cell_column(name: str) -> str:
    """A user's name is never an identifier in the copy."""
    return f"c{digest(name.casefold())}"


def extract(path: Path, layout: Layout, dialect: Dialect, cache: Path) -> Extract:
    key = digest(stamp(path), asdict(layout), dialect.encoding, dialect.separator, dialect.sheet)
    cells, record = cache / f"{key}.parquet", cache / f"{key}.json"
    if not (record.exists() and cells.exists()):
        cache.mkdir(parents=True, exist_ok=True)
        try:
            result = _copy(path, layout, dialect, cells)
        except (OSError, EOFError, UnicodeError, zlib.error, CalamineError, pa.ArrowException) as error:
            if is_disk_fault(str(error)):
                raise
            raise ShelfcastError(
                f"{path.name}: could not be read ({error}). Check that it is whole, or export it again."
            ) from None
        unfinished = record.with_suffix(".tmp")
        unfinished.write_text(json.dumps(asdict(result)))
        unfinished.replace(record)
    return Extract(**json.loads(record.read_text()) | {"cells": str(cells)})


def _open(path: Path, layout: Layout, dialect: Dialect, warnings: list[str]) -> Grid:
    with path.open("rb") as file:
        magic = file.read(4)
    if magic == b"PAR1":
        return read_parquet(path, layout)
    if magic in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        return read_workbook(path, layout, dialect.sheet)
    return read_delimited(TextFile(path, dialect.encoding, warnings), layout, dialect.separator)


def _copy(path: Path, layout: Layout, dialect: Dialect, cells: Path) -> Extract:
    warnings: list[str] = []
    grid = _open(path, layout, dialect, warnings)
    header = grid.header
    headings = {column.name: header.cells[n] for column, n in header.positions.items()}
    positions = {cell_column(column.name): str(n) for column, n in header.positions.items()}
    batches: Iterator[pa.Table] = (
        pa.table({**{name: _trimmed(batch[n]) for name, n in positions.items()}, LINE: batch[LINE]})
        for batch in grid.batches
    )
    if header.periods:
        headings |= {name: name for name in (layout.when, layout.spread) if name}
        warnings += _unread_periods(path, header)
        batches = _stacked(path, grid, layout, positions, warnings)
    schema = pa.schema({**{cell_column(name): pa.string() for name in headings}, LINE: pa.int64()})
    with pq.ParquetWriter(cells, schema) as writer:
        for batch in batches:
            writer.write_table(batch.select(schema.names), row_group_size=120_000)
    return Extract(str(cells), headings, header.cells, warnings, bool(header.periods))


def _trimmed(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    cells = pc.utf8_trim_whitespace(cells)
    return pc.if_else(pc.equal(cells, ""), None, cells)


def _stacked(
    path: Path, grid: Grid, layout: Layout, positions: dict[str, str], warnings: list[str]
) -> Iterator[pa.Table]:
    """One column per period becomes one row per period. An empty cell is a missing row."""
    _refuse_repeated_periods(path, grid.header)
    keys = [str(n) for column, n in grid.header.positions.items() if column.required]
    for batch in grid.batches:
        labels = [[cell.strip() for cell in batch[n].fill_null("").to_pylist()] for n in keys]
        rows = zip(*labels, strict=True)
        totals = np.array([all(not cell or is_total(cell) for cell in row) for row in rows] or [False] * len(batch))
        rows_seen = {name: _trimmed(batch[n]) for name, n in positions.items()} | {LINE: batch[LINE]}
        left_out: set[int] = set()
        for n in grid.header.periods:
            values = _trimmed(batch[str(n)])
            filled = values.is_valid().to_numpy()
            left_out.update(batch[LINE].to_numpy()[filled & totals.astype(bool)].tolist())
            period = {
                cell_column(str(layout.when)): pa.repeat(grid.header.cells[n], len(batch)),
                cell_column(str(layout.spread)): values,
            }
            yield pa.table(rows_seen | period).filter(filled & ~totals.astype(bool))
        warnings += [f"{path.name}, line {line}: left out as a totals row." for line in sorted(left_out)]


def _unread_periods(path: Path, header: Header) -> list[str]:
    """A first or last period with a remark in its heading would otherwise be dropped without a word."""
    read = {*header.periods, *header.positions.values()}
    return [
        f'{path.name}, line {header.line}: column "{cell}" is not read. If it is a period, head it like the others.'
        for n, cell in enumerate(header.cells)
        if n not in read and any(map(str.isdigit, cell)) and not is_total(cell)
    ]


def _refuse_repeated_periods(path: Path, header: Header) -> None:
    seen = set()
    for n in header.periods:
        if header.cells[n] in seen:
            raise ShelfcastError(
                f'{path.name}, line {header.line}: two columns are headed "{header.cells[n]}". Keep one a period.'
            )
        seen.add(header.cells[n])
