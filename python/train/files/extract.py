"""Copy the wanted cells of one file into Parquet, still as text, and keep the copy until the file changes.

Nothing here depends on any other file, which is what makes it safe to cache file by file.
"""

import hashlib
import json
import zlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import chain
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from python_calamine import CalamineError

from train.errors import ShelfcastError, is_disk_fault
from train.files.delimited import read_delimited
from train.files.encoding import TextFile
from train.files.grid import ENCODED_TEXT, LINE, Grid, map_distinct
from train.files.indents import Indents, level_column
from train.files.layout import Dialect, Header, Layout, plain_name
from train.files.order_lines import describes_one_order, filled_down, first_line_only
from train.files.parquet import read_parquet
from train.files.paths import Source
from train.files.period_names import joined, unit_of
from train.files.pivot import HEADING, VALUE, Pivot
from train.files.relation import read_relation, row_values
from train.files.workbook import read_workbook
from train.postgres.snapshot import Relation

# Raise it when a change here or in the typing would read the same file differently.
FORMAT_VERSION = 4
JOINED_DATE = "date"
# White space, the NULs of fixed-width exports, and marks of no width.
PADDING = "".join(filter(str.isspace, map(chr, range(0x3001)))) + "\0\x1a\u200b\u200e\u200f\u2060\ufeff"


@dataclass
class Extract:
    """`headings` gives the file's own heading for each column found; `all_headings` lists the unused too."""

    cells: str
    headings: dict[str, str]
    all_headings: list[str]
    warnings: list[str]
    notes: list[str]
    is_spread: bool
    # The headings of the columns of text that are not read.
    unread_texts: list[str]
    # The columns found that have a value only on the first line of an order.
    order_facts: list[str]


def stamp(path: Path) -> list[object]:
    status = path.stat()
    return [str(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps([FORMAT_VERSION, *parts], default=str).encode()).hexdigest()[:24]


def cell_column(name: str) -> str:
    """A user's name is never an identifier in the copy."""
    return f"c{digest(name.casefold())}"


def extract(path: Source, layout: Layout, dialect: Dialect, cache: Path) -> Extract:
    if isinstance(path, Relation):
        # Nothing tells whether a database has changed, so its copy is always made again.
        cache.mkdir(parents=True, exist_ok=True)
        return _copy(path, layout, dialect, cache / f"{digest(path.source, asdict(layout))}.parquet")
    key = digest(stamp(path), asdict(layout), dialect.encoding, dialect.separator, dialect.sheet)
    cells, record = cache / f"{key}.parquet", cache / f"{key}.json"
    if not (record.exists() and cells.exists()):
        cache.mkdir(parents=True, exist_ok=True)
        try:
            result = _copy(path, layout, dialect, cells)
        except (OSError, EOFError, ValueError, OverflowError, zlib.error, CalamineError, pa.ArrowException) as error:
            if is_disk_fault(str(error)):
                raise
            raise ShelfcastError(
                f"{path.name}: could not be read ({error}). Check that it is whole, or export it again."
            ) from None
        unfinished = record.with_suffix(".tmp")
        unfinished.write_text(json.dumps(asdict(result)))
        unfinished.replace(record)
    return Extract(**json.loads(record.read_text()) | {"cells": str(cells)})


def _open(path: Source, layout: Layout, dialect: Dialect, warnings: list[str], notes: list[str]) -> Grid:
    if isinstance(path, Relation):
        return read_relation(path, layout, dialect.timezone, warnings, notes)
    with path.open("rb") as file:
        magic = file.read(4)
    if magic == b"PAR1":
        return read_parquet(path, layout)
    if magic in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        return read_workbook(path, layout, dialect.sheet, notes)
    return read_delimited(TextFile(path, dialect.encoding, warnings), layout, dialect.separator)


def _copy(path: Source, layout: Layout, dialect: Dialect, cells: Path) -> Extract:
    warnings: list[str] = []
    notes: list[str] = []
    grid = _open(path, layout, dialect, warnings, notes)
    header = grid.header
    headings = {column.name: header.cells[n] for column, n in header.positions.items()}
    sources = {column.name: str(n) for column, n in header.positions.items()}
    batches = grid.batches
    is_reshaped = layout.fill_down or header.spread or header.date_parts
    cell_type = pa.string() if is_reshaped else grid.cell_type
    if cell_type != grid.cell_type:
        batches = map(_decoded, batches)
    if header.spread:
        batches = Indents(path.name, header, warnings, notes).without_groups(batches)
        sources |= {key: level_column(level) for level, key in enumerate(header.levels)}
        headings |= {key: key for key in header.levels}
    batches = map(_trimmed, batches)
    batches, order_facts, within_order = _judge_order_lines(batches, header)
    if layout.fill_down:
        batches = filled_down(batches, _to_fill(path, header, layout), header.order, within_order)
    if header.spread:
        sources |= {str(layout.column_per or layout.when): HEADING, str(layout.spread): VALUE}
        batches = Pivot(path.name, header, layout, warnings, notes).stacked(batches)
    if header.date_parts and layout.when not in sources:
        sources[str(layout.when)] = JOINED_DATE
        batches = (batch.append_column(JOINED_DATE, _joined_date(batch, header)) for batch in batches)
    schema = pa.schema({**{cell_column(name): cell_type for name in sources}, LINE: pa.int64()})
    # Line numbers never repeat, and no query skips rows by a range, so this halves the time of writing.
    encodings = {"use_dictionary": list(map(cell_column, sources)), "column_encoding": {LINE: "DELTA_BINARY_PACKED"}}
    with pq.ParquetWriter(cells, schema, write_statistics=False, **encodings) as writer:
        for batch in batches:
            wanted = {cell_column(name): batch[source] for name, source in sources.items()}
            writer.write_table(pa.table(wanted | {LINE: batch[LINE]}), row_group_size=120_000)
    headings = {name: headings.get(name, name) for name in sources}
    if header.spread and layout.column_per:
        headings[str(layout.spread)] = f"{header.cells[header.spread[0]]} to {header.cells[header.spread[-1]]}"
    if isinstance(path, Relation):
        own = {cell_column(name): headings[name] for name, source in sources.items() if source not in (HEADING, VALUE)}
        path.row_values = row_values(cells, own)
    facts = [column.name for column, n in header.positions.items() if n in order_facts]
    return Extract(
        str(cells), headings, header.cells, warnings, notes, bool(header.spread), _unread_texts(header), facts
    )


def _judge_order_lines(batches: Iterator[pa.Table], header: Header) -> tuple[Iterator[pa.Table], list[int], list[int]]:
    """The batches again, the columns that only an order's first line has, and those of them that end with it."""
    if header.order is None or (first := next(batches, None)) is None:
        return batches, [], []
    sample = _decoded(first)
    facts = first_line_only(sample, header.order)
    return chain([first], batches), facts, [n for n in facts if describes_one_order(sample[str(n)])]


def _unread_texts(header: Header) -> list[str]:
    read = {*header.positions.values(), *header.spread, *header.date_parts}
    return [cell for n, cell in enumerate(header.cells) if cell and n in header.texts and n not in read]


def _trimmed(batch: pa.Table) -> pa.Table:
    texts = {name: _trimmed_cells(batch[name]) for name in batch.column_names if name != LINE}
    return pa.table(texts | {LINE: batch[LINE]})


def _trimmed_cells(cells: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    if cells.type == ENCODED_TEXT:
        encoded = cells.combine_chunks()
        return _trimmed_cells(encoded.dictionary).dictionary_encode().take(encoded.indices)
    text = pc.utf8_trim(cells, PADDING)
    return pc.if_else(pc.equal(text, ""), None, text)


def _decoded(batch: pa.Table) -> pa.Table:
    return batch.cast(pa.schema({name: pa.int64() if name == LINE else pa.string() for name in batch.column_names}))


def _to_fill(path: Source, header: Header, layout: Layout) -> list[int]:
    read = {plain_name(header.cells[n]): n for n in [*header.positions.values(), *header.date_parts]}
    for name in layout.fill_down:
        if plain_name(name) not in read:
            raise ShelfcastError(
                f'{path.name}: --fill-down names "{name}", which is not read. '
                f"Choose from: {', '.join(header.cells[n] for n in read.values())}."
            )
    return [read[plain_name(name)] for name in layout.fill_down]


def _joined_date(batch: pa.Table, header: Header) -> pa.Array:
    units = [unit_of(header.cells[n]) for n in header.date_parts]
    parts = [pc.replace_substring(batch[str(n)].fill_null(""), "\t", " ") for n in header.date_parts]
    dates = map_distinct(pc.binary_join_element_wise(*parts, "\t"), lambda cells: joined(cells.split("\t"), units))
    return pc.if_else(pc.equal(dates, ""), None, dates)
