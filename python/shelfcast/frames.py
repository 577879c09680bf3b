"""Turns a pandas or Polars frame into an Arrow table, and notes what Arrow's types do not say of its columns.

Neither library is imported: whoever has their frames has done that.
"""

import json
import sys
from datetime import datetime, time
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from shelfcast.errors import ShelfcastError

# In a field's metadata: the column's type in its own library, and the values that went as text.
PANDAS_TYPE, POLARS_TYPE, ORIGINALS = b"shelfcast:pandas", b"shelfcast:polars", b"shelfcast:originals"
BACKED_BY_ARROW = "arrow"
Column = tuple[pa.Array | pa.ChunkedArray, dict[bytes, Any]]


def as_arrow(name: str, value: Any) -> pa.Table | None:
    """None if the value is no table."""
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")
    try:
        if pandas and isinstance(value, pandas.DataFrame):
            return from_pandas(value)
        if polars and isinstance(value, polars.DataFrame | polars.LazyFrame):
            return table_of([(column.name, from_polars_column(column)) for column in value.lazy().collect()])
        if not hasattr(value, "__arrow_c_stream__"):
            return None
        table = pa.table(value)
        columns = zip(table.schema, table.columns, strict=True)
        named = [(field.name, (values, field.metadata or {})) for field, values in columns]
        return table_of(named).replace_schema_metadata(table.schema.metadata)
    except (pa.ArrowException, ValueError, TypeError) as error:
        raise ShelfcastError(
            f'"{name}" cannot be read as a table: {error}. Pass a data frame with named columns, or a plain list.'
        ) from error


def table_of(columns: list[tuple[str, Column]]) -> pa.Table:
    arrays, fields = [], []
    for name, (values, notes) in columns:
        if not fits_parquet(values):
            # The reader refuses a column of lists by name, and only if a setting uses it.
            values, notes = pa.nulls(len(values), pa.list_(pa.null())), {}
        arrays.append(values)
        fields.append(pa.field(name, values.type, metadata=notes))
    return pa.table(arrays, schema=pa.schema(fields))


def fits_parquet(values: pa.Array | pa.ChunkedArray) -> bool:
    try:
        pq.write_table(pa.table({"column": values[:1]}), pa.MockOutputStream())
    except (pa.ArrowException, OSError):
        return False
    return True


def from_pandas(frame: Any) -> pa.Table:
    """An index counts as columns if it has names, or if it holds dates, which are then called `date`."""
    index = frame.index
    if index.names == [None] and index.inferred_type in ("datetime64", "date", "period"):
        index = index.rename("date")
    columns = [(name, index.get_level_values(name)) for name in index.names if name and name not in frame.columns]
    columns += frame.items()
    return table_of([(heading(name), from_pandas_column(column.array)) for name, column in columns])


def heading(name: Any) -> str:
    return str(name.date() if isinstance(name, datetime) and name.time() == time() else name)


def from_pandas_column(values: Any) -> Column:
    pandas = sys.modules["pandas"]
    if isinstance(values, pandas.Categorical):
        categories, notes = from_pandas_column(values.categories.array)
        if isinstance(categories, pa.ChunkedArray):
            categories = categories.combine_chunks()
        codes = pa.array(values.codes, mask=values.codes < 0)
        return pa.DictionaryArray.from_arrays(codes, categories, ordered=bool(values.ordered)), notes
    if isinstance(values.dtype, pandas.SparseDtype):
        return from_pandas_column(pandas.Series(np.asarray(values)).array)
    notes = {PANDAS_TYPE: pandas_type_name(values.dtype)}
    if isinstance(values.dtype, pandas.IntervalDtype):
        return as_text(values, notes)
    try:
        is_period = isinstance(values.dtype, pandas.PeriodDtype)
        return pa.array(values.start_time if is_period else values, from_pandas=True), notes
    except (pa.ArrowException, OverflowError, TypeError, ValueError):
        return as_text(values, notes)


def pandas_type_name(dtype: Any) -> str:
    if isinstance(dtype, sys.modules["pandas"].ArrowDtype):
        return BACKED_BY_ARROW
    return f"string[{dtype.storage}]" if dtype.name == "string" else dtype.name


def as_text(values: Any, notes: dict[bytes, Any]) -> Column:
    """Mixed values and the bins of `cut` go as text, so that the reader judges them as it would a file's."""
    texts, originals = [], {}
    for value, is_missing in zip(values, values.isna(), strict=True):
        text = str(value).encode(errors="replace").decode()
        texts.append(None if is_missing else text)
        if not is_missing and text not in originals and (original := for_json(value)) is not None:
            originals[text] = original
    return pa.array(texts, pa.string()), notes | {ORIGINALS: json.dumps(originals)}


def for_json(value: Any) -> Any:
    """A number as it is, and a bin as the arguments of `Interval`. Anything else stays text."""
    if isinstance(value, sys.modules["pandas"].Interval):
        edges = [for_json(value.left), for_json(value.right)]
        return None if None in edges else [*edges, value.closed]
    number = value.item() if isinstance(value, np.generic) else value
    return number if isinstance(number, int | float) else None


def from_polars_column(column: Any) -> Column:
    polars, kind = sys.modules["polars"], str(column.dtype)
    if column.dtype == polars.Object:
        return pa.array([None if value is None else str(value) for value in column], pa.string()), {}
    if kind in ("Int128", "UInt128"):
        return column.cast(polars.String).to_arrow(), {POLARS_TYPE: kind}
    table = column.to_frame().to_arrow()
    # As Polars' own `to_pandas` has it, so that the two can be merged.
    notes = {PANDAS_TYPE: "datetime64[ms]"} if column.dtype == polars.Date else {}
    return table.column(0), (table.field(0).metadata or {}) | notes
