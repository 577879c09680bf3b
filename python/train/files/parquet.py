"""Read Parquet as text cells, so that it meets the same checks as any other file."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path
from urllib.parse import unquote
from uuid import UUID

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from train.errors import ShelfcastError
from train.files.grid import LINE, Grid, map_distinct, numbers_with_a_point, positions_in_use, with_sure_point
from train.files.header import choose_header
from train.files.layout import Layout
from train.files.pandas_periods import first_moment, frequency

# What Hive and Spark call the folder of rows whose key is empty.
NO_PARTITION = "__HIVE_DEFAULT_PARTITION__"


def read_parquet(path: Path, layout: Layout) -> Grid:
    # INT96 stamps are read in microseconds, because 9999-12-31 overflows nanoseconds.
    file = pq.ParquetFile(path, coerce_int96_timestamp_unit="us")
    names = [name for name in file.schema_arrow.names if not name.startswith("__index_level_")]
    # A partitioned folder keeps a column in its path: store=12/part-0.parquet.
    in_path = dict(part.split("=", 1) for part in path.parent.parts if "=" in part)
    in_path = {name: unquote(value).replace(NO_PARTITION, "") for name, value in in_path.items() if name not in names}
    header = choose_header(path.name, [("", 0, [*names, *in_path])], layout)
    header.texts = [n for n, name in enumerate(names) if _holds_text(file.schema_arrow.field(name).type)]
    numeric = numbers_with_a_point(header)
    stored = [n for n in positions_in_use(header) if n < len(names)]
    # Spark and Hive write INT96 stamps in UTC, and the file does not say so.
    in_utc = {column.path for column in file.schema if column.physical_type == "INT96"}

    def text(values: pa.Array, n: int) -> pa.Array:
        if isinstance(values, pa.ExtensionArray) and values.type.extension_name != "arrow.bool8":
            values = values.storage
        if pa.types.is_nested(values.type):
            raise ShelfcastError(
                f'{path.name}: column "{names[n]}" holds lists or other values that are no text, numbers or dates. '
                "Convert it, or leave it out."
            )
        if freq := frequency(file.schema_arrow.field(names[n])):
            return map_distinct(values, partial(first_moment, freq))
        return _text(values.cast(pa.timestamp("us", "UTC")) if names[n] in in_utc else values, n in numeric)

    def batches() -> Iterator[pa.Table]:
        start = 1
        with file:
            for batch in file.iter_batches(500_000, columns=[names[n] for n in stored]):
                cells = {str(n): text(batch[names[n]], n) for n in stored}
                for n, value in enumerate(in_path.values(), len(names)):
                    cells[str(n)] = pa.repeat(value, len(batch))
                yield pa.table({**cells, LINE: np.arange(start, start + len(batch))})
                start += len(batch)

    return Grid(header, batches())


def _holds_text(kind: pa.DataType) -> bool:
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    return kind in (pa.string(), pa.large_string(), pa.string_view())


def _text(values: pa.Array, numeric: bool) -> pa.Array:
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    if values.type == pa.binary(16):
        return map_distinct(values, _uuid_or_text)
    if pa.types.is_floating(values.type):
        # NaN is how data frames write a missing value.
        values = pc.if_else(pc.is_nan(values), None, values)
        if not numeric and pc.all(pc.equal(values, pc.floor(values))).as_py():
            values = values.cast(pa.int64())
    text = map_distinct(values, _plain_decimal) if pa.types.is_decimal(values.type) else values.cast(pa.string())
    if numeric and (pa.types.is_floating(values.type) or pa.types.is_decimal(values.type)):
        return with_sure_point(text)
    return text


def _plain_decimal(value: Decimal) -> str:
    text = f"{value:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _uuid_or_text(value: bytes) -> str:
    is_text = value.isascii() and value.rstrip(b"\0").decode().isprintable() and any(value)
    return value.decode() if is_text else str(UUID(bytes=value))
