"""CSV writing: small tables row by row, large ones in chunks of columns."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.csv


def write_rows(path: Path, header: str, rows: Iterable[Sequence[Any]], delimiter: str = ",") -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(header + "\n")
        csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows(rows)


def start_file(path: Path, header: str) -> BinaryIO:
    file = path.open("wb")
    file.write(header.encode() + b"\n")
    return file


def append_columns(file: BinaryIO, columns: Sequence[Any], delimiter: str = ",") -> None:
    """Append unquoted rows. A plain string or whole number stands for a column that repeats it."""
    size = next(len(column) for column in columns if not isinstance(column, str | int))
    arrays = [pa.repeat(column, size) if isinstance(column, str | int) else column for column in columns]
    table = pa.table(arrays, names=[str(position) for position in range(len(arrays))])
    options = pyarrow.csv.WriteOptions(include_header=False, delimiter=delimiter, quoting_style="none")
    pyarrow.csv.write_csv(table, file, options)
