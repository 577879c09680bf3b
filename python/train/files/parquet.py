"""Read Parquet as text cells, so that it meets the same checks as any other file."""

from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from train.files.grid import LINE, Grid, numbers_with_a_point, positions_in_use
from train.files.layout import Layout, choose_header


def read_parquet(path: Path, layout: Layout) -> Grid:
    file = pq.ParquetFile(path)
    names = [name for name in file.schema_arrow.names if not name.startswith("__index_level_")]
    # A partitioned folder keeps a column in its path: store=12/part-0.parquet.
    in_path = dict(part.split("=", 1) for part in path.parent.parts if "=" in part)
    in_path = {name: unquote(value) for name, value in in_path.items() if name not in names}
    header = choose_header(path.name, [("", 0, [*names, *in_path])], layout)
    numeric = numbers_with_a_point(header)
    stored = [n for n in positions_in_use(header) if n < len(names)]

    def batches() -> Iterator[pa.Table]:
        start = 1
        with file:
            for batch in file.iter_batches(500_000, columns=[names[n] for n in stored]):
                cells = {str(n): _text(batch[names[n]], n in numeric) for n in stored}
                for n, value in enumerate(in_path.values(), len(names)):
                    cells[str(n)] = pa.repeat(value, len(batch))
                yield pa.table({**cells, LINE: np.arange(start, start + len(batch))})
                start += len(batch)

    return Grid(header, batches())


def _text(values: pa.Array, numeric: bool) -> pa.Array:
    if pa.types.is_floating(values.type):
        # NaN is how data frames write a missing value.
        values = pc.if_else(pc.is_nan(values), None, values)
        if not numeric and pc.all(pc.equal(values, pc.floor(values))).as_py():
            values = values.cast(pa.int64())
    text = values.cast(pa.string())
    if numeric and (pa.types.is_floating(values.type) or pa.types.is_decimal(values.type)):
        return pc.replace_substring_regex(text, r"^(-?\d+\.\d{3})$", r"\1e0")
    return text
