"""Read a PostgreSQL table or query as text cells, so that it meets the same checks as a file.

Only the wanted columns are fetched. Dates and numbers travel typed, and each distinct one of a batch becomes text once.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from train.errors import ShelfcastError
from train.files.grid import ENCODED_TEXT, LINE, Grid, numbers_with_a_point, positions_in_use, with_sure_point
from train.files.header import choose_header
from train.files.layout import Layout
from train.postgres.snapshot import Relation

ZONED = "timestamp with time zone"
DATES = ("date", "timestamp without time zone", ZONED)
TEXTS = ("text", "character varying")
SPELT_ALIKE = (*TEXTS, "smallint", "integer", "bigint")
FRACTIONS = {"real": "{}", "double precision": "{}", "numeric": "{}::text", "money": "{}::numeric::text"}
# Arrow has no infinite date, so each travels as a day on which nothing happens.
STAND_INS = {"infinity": "9999-12-30", "-infinity": "0001-01-02"}
# How files write an open end.
OPEN_ENDS = {"infinity": "9999-12-31", "-infinity": "1900-01-01"}
# Enough for a date, a quantity and the keys, by which a row can be found in the database.
MOST_VALUES_SHOWN = 5
# Every override is described, so rows are looked up a page at a time.
PAGE_ROWS = 1000

Spelling = Callable[[pa.Array], pa.Array]


def read_relation(
    relation: Relation, layout: Layout, timezone: str | None, warnings: list[str], notes: list[str]
) -> Grid:
    if layout.fill_down and relation.is_table:
        raise ShelfcastError(f"{relation}: its rows have no order for --fill-down. Use a query with an order by.")
    header = choose_header(relation.name, [("", 0, relation.headings)], layout)
    header.texts = [n for n, sql_type in enumerate(relation.types) if sql_type in TEXTS]
    if relation.is_table:
        # No line of an order is its first in a table, so the order numbers need not be fetched.
        header.order = None
    numbers = numbers_with_a_point(header)
    dates = {n: column.name for column, n in header.positions.items() if column.kind == "date"}
    expressions: dict[int, str] = {}
    spellings: dict[int, Spelling] = {}
    for n in positions_in_use(header):
        column, sql_type = f"c{n}", relation.types[n]
        if n in dates and sql_type in DATES:
            expressions[n] = _finite_date(column, sql_type)
            spellings[n] = partial(_date_text, may_be_open=dates[n] != layout.when)
        elif n in numbers and sql_type in FRACTIONS:
            expressions[n], spellings[n] = FRACTIONS[sql_type].format(column), _fraction_text
        else:
            # concat spells a value as COPY does in a CSV, which a cast to text does not always.
            expressions[n], spellings[n] = column if sql_type in SPELT_ALIKE else f"concat({column})", _text
        if n in dates and sql_type == ZONED and not timezone:
            zone = relation.time_zone()
            # A database is often left in UTC, wherever its shop is.
            (warnings if zone.endswith(("UTC", "GMT")) else notes).append(
                f'{relation}: the days of "{header.cells[n]}" are those of the database\'s time zone, {zone}. '
                "If the shop is in another, pass its --timezone, such as Europe/Berlin."
            )

    def batches() -> Iterator[pa.Table]:
        start = 1
        for batch in relation.batches(list(expressions.values())):
            cells = {str(n): _encoded(values, spellings[n]) for n, values in zip(spellings, batch.columns, strict=True)}
            yield pa.table({**cells, LINE: np.arange(start, start + len(batch))})
            start += len(batch)

    return Grid(header, batches(), ENCODED_TEXT)


def row_values(copy: Path, headings: dict[str, str]) -> Callable[[int], str]:
    """A function that says what a row of the copy holds. `headings` has the user's name for each of its columns."""
    shown = dict(list(headings.items())[:MOST_VALUES_SHOWN])

    @lru_cache(1)
    def page(first: int) -> dict[int, dict[str, str | None]]:
        within = [(LINE, ">=", first), (LINE, "<", first + PAGE_ROWS)]
        return {row[LINE]: row for row in pq.read_table(copy, filters=within, partitioning=None).to_pylist()}

    def values(line: int) -> str:
        row = page(line - line % PAGE_ROWS)[line]
        cells = (re.sub(r"(\.\d{3})e0$", r"\1", row[column] or "NULL") for column in shown)
        return ", ".join(f"{heading} {cell[:40]}" for heading, cell in zip(shown.values(), cells, strict=True))

    return values


def _finite_date(column: str, sql_type: str) -> str:
    """A stamp comes in the session's time zone, and without the seconds, which the import never reads."""
    value = column if sql_type == "date" else f"date_trunc('minute', {column}::timestamp)"
    stand_ins = " ".join(f"when '{infinite}' then '{day}'" for infinite, day in STAND_INS.items())
    return f"case {column} {stand_ins} else {value} end"


def _encoded(values: pa.Array, spell: Spelling) -> pa.Array:
    encoded = values.dictionary_encode()
    return pa.DictionaryArray.from_arrays(encoded.indices, spell(encoded.dictionary), safe=False)


def _text(values: pa.Array) -> pa.Array:
    return values.cast(pa.string())


def _fraction_text(values: pa.Array) -> pa.Array:
    return with_sure_point(_text(values))


def _date_text(values: pa.Array, may_be_open: bool) -> pa.Array:
    text = _text(values.cast(pa.timestamp("s")) if pa.types.is_timestamp(values.type) else values)
    for infinite, day in STAND_INS.items():
        text = pc.if_else(pc.starts_with(text, day), OPEN_ENDS[infinite] if may_be_open else infinite, text)
    return text
