"""Turns Python values into what a job reads: tables into Parquet files, and the rest into plain JSON values."""

import hashlib
import os
import secrets
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from shelfcast.errors import ShelfcastError
from shelfcast.frames import ORIGINALS, as_arrow


class Table(Protocol):
    """A pandas, Polars or Arrow table, or any other that Arrow can read."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


PathLike = str | os.PathLike[str]
Source = Table | PathLike | Sequence[Table | PathLike]


def plain(name: str, value: Any, folder: Path) -> Any:
    """An option's value for JSON. A table becomes the path of its copy in the folder."""
    if type(value).__name__ == "Period":
        value = value.start_time
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, np.datetime64):
        return str(value.astype("datetime64[D]"))
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(key): plain(name, item, folder) for key, item in value.items()}
    if (table := as_arrow(name, value)) is not None:
        return str(stored(table, name, folder))
    if isinstance(value, Iterable) and not hasattr(value, "read"):
        return [plain(name, item, folder) for item in value]
    raise ShelfcastError(
        f'"{name}" cannot be a {type(value).__name__}. Pass a table, a path, text, a number, a date or a list.'
    )


def stored(table: pa.Table, name: str, folder: Path) -> Path:
    """Filed under a digest of its content, so that no call replaces the input of an earlier run."""
    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / f".{secrets.token_hex(6)}.draft"
    try:
        types = without_rows(table)
        with draft.open("w+b") as file:
            pq.write_table(without_notes(table), file)
            file.seek(0)
            digest = hashlib.file_digest(file, lambda: hashlib.sha256(types)).hexdigest()[:16]
        path = folder / digest / f"{name}.parquet"
        if not path.is_file():
            path.parent.mkdir(exist_ok=True)
            types_file(path).write_bytes(types)
            draft.replace(path)
        return path
    except pa.ArrowException as error:
        raise ShelfcastError(f'"{name}" cannot be stored as Parquet: {error}. Drop or convert that column.') from error
    finally:
        draft.unlink(missing_ok=True)


def types_file(copy: Path) -> Path:
    """It holds what Parquet forgets, such as the order of categories, or that a column held pandas' periods."""
    return copy.with_suffix(".types")


def without_rows(table: pa.Table) -> bytes:
    """The table's types and categories, as an Arrow stream."""
    columns = [column.chunk(0)[:0] if column.num_chunks else pa.nulls(0, column.type) for column in table.columns]
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as stream:
        stream.write_batch(pa.record_batch(columns, schema=table.schema))
    return sink.getvalue().to_pybytes()


def without_notes(table: pa.Table) -> pa.Table:
    """They can be as long as a column, which is too much for a Parquet file's footer."""
    fields = [field.remove_metadata() if ORIGINALS in (field.metadata or {}) else field for field in table.schema]
    return pa.table(table.columns, schema=pa.schema(fields, table.schema.metadata))
