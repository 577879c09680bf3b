"""A run holds every key as text. This goes from a key to that text, and back."""

import re
from typing import Any
from unicodedata import normalize
from uuid import UUID

import pyarrow as pa
import pyarrow.compute as pc

from shelfcast.input_columns import InputColumn

# What a run calls the series whose key is empty.
BLANK = "(blank)"
# The reader drops white space, the NULs of fixed-width exports and marks of no width.
PADDING = re.compile(r"^[\s\0\x1a\u200b\u200e\u200f\u2060\ufeff]+|[\s\0\x1a\u200b\u200e\u200f\u2060\ufeff]+$")
POSTGRES_BOOLEANS = {"t": "true", "f": "false"}
UUID_BYTES = pa.binary(16)


def key_text(value: Any) -> str:
    """The text of one key that a caller names."""
    try:
        values = pa.array([value], from_pandas=True)
        return str(value) if isinstance(values, pa.ExtensionArray) else trimmed(texts_of(values)[0])
    except (pa.ArrowException, OverflowError):
        return str(value)


def texts_of(values: pa.Array) -> list[str]:
    if values.type == UUID_BYTES:
        return [str(UUID(bytes=value)) if value else "" for value in values.to_pylist()]
    if pa.types.is_floating(values.type):
        values = pc.if_else(pc.is_nan(values), None, values)
    return values.cast(pa.large_string()).fill_null("").to_pylist()


def trimmed(text: str) -> str:
    return normalize("NFC", PADDING.sub("", text)) or BLANK


def bare(text: str) -> str:
    """The reader also takes 12.0 for the code 12, and Excel's ="007" for 007."""
    return re.sub(r'^(\d+)\.0$|^="(.*)"$', r"\1\2", trimmed(text))


def restored_keys(texts: pa.ChunkedArray, source: InputColumn) -> pa.Array | None:
    """The sales' own values. None if a key that only another input has does not fit their type."""
    spelled = texts_of(source.values)
    # Where several values became one key, the one that is spelled most like it stands for them.
    positions = {spell(text): n for spell in (bare, trimmed, str) for n, text in enumerate(spelled)}
    encoded = texts.cast(pa.large_string()).combine_chunks().dictionary_encode()
    keys = encoded.dictionary.to_pylist()
    unseen = [key for key in keys if key not in positions]
    positions |= {key: len(spelled) + n for n, key in enumerate(unseen)}
    respelled = {BLANK: None, **(POSTGRES_BOOLEANS if pa.types.is_boolean(source.value_type) else {})}
    try:
        added = pa.array([respelled.get(key, key) for key in unseen], pa.string()).cast(source.values.type)
        values = pa.concat_arrays([source.values, added]).take(pa.array([positions[key] for key in keys], pa.int64()))
        if source.categories is None:
            return values.take(encoded.indices).cast(source.value_type)
        values = values.cast(source.value_type)
    except pa.ArrowException:
        return None
    new = values.filter(pc.invert(pc.is_in(values, source.categories))).drop_null()
    categories = pa.concat_arrays([source.categories, pc.unique(new)])
    codes = pc.index_in(values, categories).take(encoded.indices)
    return pa.DictionaryArray.from_arrays(codes, categories, ordered=source.field.type.ordered)
