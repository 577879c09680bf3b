"""Gives a result's keys and dates the types of the sales, in pandas or in Polars."""

import json
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, Self

import pyarrow as pa

from shelfcast.errors import ShelfcastError
from shelfcast.frames import BACKED_BY_ARROW, ORIGINALS, PANDAS_TYPE, POLARS_TYPE
from shelfcast.input_columns import InputColumn, database_column, input_column
from shelfcast.keys import restored_keys
from shelfcast.periods import PeriodStyle

PERIODS = ("origin", "period", "target_period", "first_period", "last_period", "arrival_period", "stockout_period")
DAYS = ("first_date", "last_date")


@dataclass(frozen=True)
class InputTypes:
    keys: dict[str, InputColumn | None] = field(default_factory=dict)
    """Every key of the user's own sales, with None for one whose type is not known."""
    date: pa.Field | None = None
    style: PeriodStyle | None = None

    @classmethod
    def of(cls, settings: dict[str, Any]) -> Self:
        sales = settings.get("sales") or []
        paths = [sales] if isinstance(sales, str) else sales
        names, imported = map(str, settings["series"] if paths else []), Path(settings["import_dir"])
        keys = {name: input_column(paths, name) or database_column(imported, name) for name in names}
        dates = input_column(paths, str(settings["date"]))
        style = PeriodStyle.of(dates, settings) if dates else None
        return cls(keys, dates.field if dates and style else None, style)

    def key_columns(self, table: pa.Table) -> dict[str, str]:
        """Each key's column in a table, which has a suffix if the table uses the name itself."""
        names = table.column_names if "series_key" in table.column_names else []
        renamed = {key for key in self.keys if f"{key}_key" in names and f"{key}_key" not in ("series_key", *self.keys)}
        columns = {key: f"{key}_key" if key in renamed else key for key in self.keys}
        return {key: column for key, column in columns.items() if column in names}

    def restored(self, table: pa.Table) -> pa.Table:
        """Each column that changes also gets the notes of its twin in the sales."""
        keys = {column: self.keys[key] for key, column in self.key_columns(table).items()}
        for name, source in keys.items():
            if source and (values := restored_keys(table[name], source)) is not None:
                # Polars' own note lists an Enum's categories, and would blank a key that the sales lack.
                is_whole = source.categories is not None and len(values.dictionary) == len(source.categories)
                table = with_column(table, name, values, source.field.metadata if is_whole else our_notes(source.field))
        for name in [each.name for each in table.schema if each.name not in keys and holds_dates(each)]:
            if self.style and self.date:
                # Numbered periods may outgrow a narrow integer, and then keep the wider one.
                with suppress(pa.ArrowInvalid):
                    values = self.style.restored(table[name], are_periods=name in PERIODS)
                    table = with_column(table, name, values, our_notes(self.date))
        return table

    def to_pandas(self, table: pa.Table) -> Any:
        pandas, table = library("pandas"), self.restored(table)
        columns = {each.name: pandas_column(pandas, table[each.name], each.metadata or {}) for each in table.schema}
        return pandas.DataFrame(columns)

    def to_polars(self, table: pa.Table) -> Any:
        polars, table = library("polars"), self.restored(table)
        noted = [each for each in table.schema if POLARS_TYPE in (each.metadata or {})]
        return polars.from_arrow(table).cast({e.name: getattr(polars, e.metadata[POLARS_TYPE].decode()) for e in noted})


def holds_dates(column: pa.Field) -> bool:
    return column.name in (*PERIODS, *DAYS) and (pa.types.is_date(column.type) or pa.types.is_integer(column.type))


def our_notes(column: pa.Field) -> dict[bytes, bytes]:
    notes = column.metadata or {}
    return {name: notes[name] for name in (PANDAS_TYPE, POLARS_TYPE, ORIGINALS) if name in notes}


def with_column(table: pa.Table, name: str, values: pa.Array, notes: dict[bytes, bytes] | None) -> pa.Table:
    return table.set_column(table.column_names.index(name), pa.field(name, values.type, metadata=notes), values)


def library(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError:
        raise ShelfcastError(f"to_{name} needs {name}. Install it with `pip install {name}`.") from None


def pandas_column(pandas: ModuleType, values: pa.ChunkedArray, notes: dict[bytes, bytes]) -> Any:
    if pa.types.is_dictionary(values.type):
        encoded = values.combine_chunks()
        categories = pandas_column(pandas, pa.chunked_array([encoded.dictionary]), notes)
        dtype = pandas.CategoricalDtype(pandas.Index(categories), ordered=values.type.ordered)
        return pandas.Series(pandas.Categorical.from_codes(encoded.indices.fill_null(-1).to_numpy(), dtype=dtype))
    name = notes.get(PANDAS_TYPE, b"").decode()
    if ORIGINALS in notes:
        noted = json.loads(notes[ORIGINALS]).items()
        originals = {text: pandas.Interval(*value) if isinstance(value, list) else value for text, value in noted}
        column = pandas.Series([originals.get(text, text) for text in values.to_pylist()], dtype=object)
        return column.astype(name) if name.startswith("interval") and originals else column
    if name == BACKED_BY_ARROW or (name.endswith("[pyarrow]") and not name.startswith("string")):
        return values.to_pandas(types_mapper=pandas.ArrowDtype)
    if name == "object":
        return values.to_pandas(integer_object_nulls=True).astype(object)
    if name.startswith("period"):
        return values.to_pandas(date_as_object=False).dt.to_period(pandas.api.types.pandas_dtype(name).freq)
    if name.startswith(("Int", "UInt", "Float", "boolean", "str")):
        return values.to_pandas(types_mapper=lambda _: pandas.api.types.pandas_dtype(name))
    if name.startswith(("int", "uint")) and values.null_count:
        return values.to_pandas(types_mapper=pandas.ArrowDtype).astype(
            name.replace("uint", "UInt").replace("int", "Int")
        )
    return values.to_pandas(date_as_object=False)
