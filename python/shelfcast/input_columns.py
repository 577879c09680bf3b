"""What a column of the sales was like when it came in. It is read from disk, so a later process knows it too."""

import json
from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from shelfcast.frames import PANDAS_TYPE
from shelfcast.inputs import types_file

SQL_TYPES = {
    "smallint": pa.int16(),
    "integer": pa.int32(),
    "bigint": pa.int64(),
    "boolean": pa.bool_(),
    "date": pa.date32(),
}


@dataclass(frozen=True)
class InputColumn:
    field: pa.Field
    values: pa.Array
    """Each distinct one."""
    categories: pa.Array | None
    """All of a categorical, in their order, whether or not a row has them."""

    @property
    def value_type(self) -> pa.DataType:
        return self.field.type.value_type if pa.types.is_dictionary(self.field.type) else self.field.type

    def note(self, name: bytes) -> str:
        return (self.field.metadata or {}).get(name, b"").decode()


def input_column(sales: list[str], name: str) -> InputColumn | None:
    """None where the sales have no types to go by, as in a CSV file, or are no longer there."""
    try:
        found = [column_of(Path(path), name) for path in sales]
        columns = [column for column in found if column]
        if not columns:
            return None
        first = columns[0]
        values = pa.concat_arrays([column.values for column in columns if column.values.type == first.values.type])
    except (OSError, ValueError, pa.ArrowException):
        return None
    return InputColumn(first.field, values, first.categories)


def database_column(imported: Path, name: str) -> InputColumn | None:
    """A key of sales that came from a database. The import's record has its type, and the run has its values."""
    try:
        sql_types = json.loads((imported / "import.json").read_bytes())["summary"]["sql_types"]
    except (OSError, ValueError, KeyError):
        return None
    kind = SQL_TYPES.get(sql_types.get(heading_for(name, list(sql_types))))
    return InputColumn(pa.field(name, kind), pa.array([], kind), None) if kind else None


def column_of(path: Path, name: str) -> InputColumn | None:
    with pq.ParquetFile(path) as file:
        heading = heading_for(name, file.schema_arrow.names)
        if heading is None:
            return None
        values = distinct(pa.concat_arrays([distinct(batch[0]) for batch in file.iter_batches(columns=[heading])]))
        if types_file(path).is_file():
            empty = pa.ipc.open_stream(types_file(path).read_bytes()).read_next_batch()
        else:
            empty = next(file.iter_batches(1, columns=[heading]))
        position = empty.schema.names.index(heading)
        field, example = empty.field(position), empty.column(position)
        for described in (file.schema_arrow.pandas_metadata or {}).get("columns", []):
            if described["field_name"] == heading and described["pandas_type"] != "categorical":
                field = field.with_metadata({PANDAS_TYPE: described["numpy_type"]})
    return InputColumn(field, values, example.dictionary if pa.types.is_dictionary(field.type) else None)


def heading_for(name: str, headings: list[str]) -> str | None:
    """The reader finds a column whatever its case, accents and punctuation."""
    return name if name in headings else next((each for each in headings if letters(each) == letters(name)), None)


def letters(heading: str) -> str:
    return "".join(filter(str.isalnum, normalize("NFKD", heading).casefold())) or heading


def distinct(values: pa.Array) -> pa.Array:
    found = pc.unique(values.storage if isinstance(values, pa.ExtensionArray) else values)
    if pa.types.is_dictionary(found.type):
        return found.dictionary_decode()
    return found.cast(pa.large_string()) if pa.types.is_string_view(found.type) else found
