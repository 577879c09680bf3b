"""Read CSV, TSV and their kin as text cells."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import closing

import numpy as np
import pyarrow as pa
import pyarrow.csv

from train.errors import ShelfcastError
from train.files.encoding import TextFile
from train.files.grid import LINE, Grid, batch_of, positions_in_use
from train.files.header import choose_header
from train.files.layout import HEADER_ROWS, Header, Layout
from train.files.spellings import is_total

SEPARATORS = ",;\t|"
CHUNK = 8_000_000


def read_delimited(file: TextFile, layout: Layout, separator: str | None) -> Grid:
    try:
        *top, rest = file.read_lines(CHUNK).split("\n", HEADER_ROWS)
        if top and "\0" in top[0] and re.search("[\x01-\x08]", top[0]):
            raise ShelfcastError(f"{file.path.name}: not a table. Save it as CSV, Excel or Parquet.")
        candidates = []
        for mark in separator or SEPARATORS:
            candidates += [(mark, line, cells) for line, cells in _top_rows(top, mark)]
        header = choose_header(file.path.name, candidates, layout)
    except BaseException:
        file.close()
        raise
    body = "".join(f"{line}\n" for line in top[header.line :]) + rest
    return Grid(header, _batches(file, body, header))


def _top_rows(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that starts on one of these lines, with its last line: a heading may hold a line break."""
    for start in range(len(lines)):
        reader = csv.reader((f"{line}\n" for line in lines[start : start + 4]), **_dialect(separator))
        try:
            cells = next(reader)
        except csv.Error:
            continue
        yield start + reader.line_num, cells


def _dialect(separator: str) -> dict:
    return {"delimiter": separator, "skipinitialspace": True}


def _batches(file: TextFile, first: str, header: Header) -> Iterator[pa.Table]:
    with closing(file):
        chunk = first or file.read_lines(CHUNK)
        while chunk:
            lines = chunk.count("\n")
            start = file.lines_read - lines + 1
            batch = _regular(chunk, start, lines, header)
            yield batch_of(_irregular(file, chunk, start, header), header) if batch is None else batch
            chunk = file.read_lines(CHUNK)


def _regular(chunk: str, start: int, lines: int, header: Header) -> pa.Table | None:
    """The fast way, for a chunk in which every line is one full row."""
    last_line = chunk[chunk.rfind("\n", 0, -1) + 1 :]
    if f'{header.origin} "' in chunk or last_line.count('"') % 2:
        return None
    used = [str(n) for n in positions_in_use(header)]
    data = chunk.encode()
    try:
        batch = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(
                column_names=[str(n) for n in range(len(header.cells))], block_size=len(data) + 1, use_threads=False
            ),
            pyarrow.csv.ParseOptions(delimiter=header.origin, newlines_in_values=True),
            pyarrow.csv.ConvertOptions(include_columns=used, column_types=dict.fromkeys(used, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return batch.append_column(LINE, pa.array(np.arange(start, start + lines))) if len(batch) == lines else None


def _irregular(file: TextFile, chunk: str, start: int, header: Header) -> Iterator[tuple[int, list[str]]]:
    def lines() -> Iterator[str]:
        yield from io.StringIO(chunk)
        # Only a quoted value that runs over the chunk's end reads on from here.
        while line := file.read_lines(1):
            yield line

    width = len(header.cells)
    needed = max([0, *header.date_parts, *(n for column, n in header.positions.items() if column.required)])
    reader = csv.reader(lines(), **_dialect(header.origin))
    short = []
    raw_lines = chunk.split("\n") if header.spread else []
    while (line := start + reader.line_num) <= file.lines_read:
        place = f"{file.path.name}, line {line}"
        try:
            cells = next(reader)
        except csv.Error:
            raise _open_quote(place) from None
        if len(cells) != width or start + reader.line_num > line + 1:
            filled = [cell for cell in cells if cell.strip()]
            if any(_swallowed_rows(cell, header) for cell in filled):
                raise _open_quote(place)
            cut_short = len(cells) < width and len(filled) > 1 and not any(map(is_total, filled))
            if "".join(cells[width:]).strip() or (cut_short and len(cells) <= needed):
                raise ShelfcastError(
                    f"{place}: {len(cells)} values where the header has {width} ({header.origin.join(cells)[:80]}).\n"
                    f"Mend the line: a value that holds {header.origin!r} needs double quotes around it."
                )
            if cut_short and any(header.cells[len(cells) :]):
                short.append(line)
        if raw_lines and cells:
            # The reader drops the spaces that indent a pivot table's labels.
            raw = raw_lines[line - start]
            cells[0] = raw[: len(raw) - len(raw.lstrip(" "))] + cells[0]
        yield line, cells
    if short:
        file.warnings.append(
            f"{file.path.name}: {len(short):,} line(s) stop before the last column, first line {short[0]}. "
            "The missing values are read as empty."
        )


def _swallowed_rows(cell: str, header: Header) -> bool:
    later_lines = cell.split("\n")[1:]
    return (cell.endswith("\n") and header.origin in cell) or any(
        line.count(header.origin) >= max(len(header.cells) - 1, 2) and any(map(str.isdigit, line))
        for line in later_lines
    )


def _open_quote(place: str) -> ShelfcastError:
    return ShelfcastError(f'{place}: a double quote opens a value and never closes it. Remove it, or write it as "".')
