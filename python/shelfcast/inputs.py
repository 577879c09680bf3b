"""Turns Python values into what a job reads: tables into Parquet files, and the rest into plain JSON values."""

import hashlib
import os
import secrets
import sys
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from shelfcast.errors import ShelfcastError


class Table(Protocol):
    """A pandas, Polars or Arrow table, or any other that Arrow can read."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


PathLike = str | os.PathLike[str]
Source = Table | PathLike | Sequence[Table | PathLike]


def plain(name: str, value: Any, folder: Path) -> Any:
    """An option's value for JSON. A table becomes the path of its copy in the folder."""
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


def as_arrow(name: str, value: Any) -> pa.Table | None:
    """None if the value is no table. Neither pandas nor Polars is imported: whoever has their tables has done that."""
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")
    try:
        if pandas and isinstance(value, pandas.DataFrame):
            return from_pandas(value)
        if polars and isinstance(value, polars.DataFrame | polars.LazyFrame):
            return value.lazy().collect().to_arrow()
        return pa.table(value) if hasattr(value, "__arrow_c_stream__") else None
    except (pa.ArrowException, ValueError, TypeError) as error:
        raise ShelfcastError(
            f'"{name}" cannot be read as a table: {error}. Pass a data frame with named columns, or a plain list.'
        ) from error


def from_pandas(frame: Any) -> pa.Table:
    """An index counts as columns if it has names, or if it holds dates, which are then called `date`."""
    index = frame.index
    if index.names == [None] and index.inferred_type in ("datetime64", "date", "period"):
        index = index.rename("date")
    columns = [(name, index.get_level_values(name)) for name in index.names if name and name not in frame.columns]
    columns += frame.items()
    names = [name.date() if isinstance(name, datetime) and name.time() == time() else name for name, _ in columns]
    return pa.table([from_column(column.array) for _, column in columns], [str(name) for name in names])


def from_column(values: Any) -> pa.Array:
    if str(values.dtype).startswith("period"):
        values = values.start_time
    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError):
        # Mixed values go as text, so that the reader judges them as it would a file's.
        return pa.array([None if missing else str(v) for v, missing in zip(values, values.isna(), strict=True)])


def stored(table: pa.Table, name: str, folder: Path) -> Path:
    """Filed under a digest of its content, so that no call replaces the input of an earlier run."""
    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / f".{secrets.token_hex(6)}.draft"
    try:
        with draft.open("w+b") as file:
            pq.write_table(table, file)
            file.seek(0)
            digest = hashlib.file_digest(file, "sha256").hexdigest()[:16]
        path = folder / digest / f"{name}.parquet"
        path.parent.mkdir(exist_ok=True)
        return path if path.is_file() else draft.replace(path)
    except pa.ArrowException as error:
        raise ShelfcastError(f'"{name}" cannot be stored as Parquet: {error}. Drop or convert that column.') from error
    finally:
        draft.unlink(missing_ok=True)
