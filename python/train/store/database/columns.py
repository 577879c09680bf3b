"""A published table's columns, under names and types that PostgreSQL takes."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

import duckdb

from train.sql import parquet, quoted

# PostgreSQL would cut a longer name short, which can make two names one.
NAME_BYTES = 63
SYSTEM_COLUMNS = ("tableoid", "xmin", "cmin", "xmax", "cmax", "ctid")
# DuckDB's name for each type that both have, and PostgreSQL's as `format_type` spells it.
SHARED_TYPES = {
    "BOOLEAN": "boolean",
    "SMALLINT": "smallint",
    "INTEGER": "integer",
    "BIGINT": "bigint",
    "FLOAT": "real",
    "DOUBLE": "double precision",
    "VARCHAR": "text",
    "BLOB": "bytea",
    "DATE": "date",
    "TIME": "time without time zone",
    "TIMESTAMP": "timestamp without time zone",
    "TIMESTAMP WITH TIME ZONE": "timestamp with time zone",
    "INTERVAL": "interval",
}
NEAREST_TYPES = {
    "TINYINT": "SMALLINT",
    "UTINYINT": "SMALLINT",
    "USMALLINT": "INTEGER",
    "UINTEGER": "BIGINT",
    "UBIGINT": "DECIMAL(20,0)",
    "TIMESTAMP_NS": "TIMESTAMP",
}
# A column of one of these types also takes the values of those before it.
WIDENING = ("SMALLINT", "INTEGER", "BIGINT", "DOUBLE")


@dataclass(frozen=True)
class Column:
    published_name: str
    published_type: str
    sent_as: str
    """A type of DuckDB's that PostgreSQL has too."""

    @property
    def name(self) -> str:
        return fitted_name(self.published_name)

    @property
    def type(self) -> str:
        element = self.sent_as.removesuffix("[]")
        in_postgres = SHARED_TYPES.get(element) or element.replace("DECIMAL", "numeric")
        return in_postgres + self.sent_as.removeprefix(element)

    @property
    def selection(self) -> str:
        value = quoted(self.published_name)
        if self.sent_as == "VARCHAR":
            is_nested = self.published_type.endswith(("]", ")"))
            value = without_nul(f"to_json({value})" if is_nested else value)
        elif self.sent_as == "VARCHAR[]":
            value = f"list_transform({value}, lambda element: {without_nul('element')})"
        return f"cast({value} as {self.sent_as}) as {quoted(self.name)}"

    def widened_to(self, existing_type: str | None) -> "Column":
        """The column in the type that the database has already, if that holds it, which spares a change of type."""
        wider = WIDENING[WIDENING.index(self.sent_as) :] if self.sent_as in WIDENING else ()
        sent_as = next((each for each in wider if SHARED_TYPES[each] == existing_type), self.sent_as)
        return Column(self.published_name, self.published_type, sent_as)


def columns_of(files: duckdb.DuckDBPyConnection, path: Path) -> list[Column]:
    described = files.execute(f"describe from {parquet(path)}").fetchall()
    return [Column(name, kind, shared_type(kind)) for name, kind, *_ in described]


def shared_type(kind: str) -> str:
    """Whatever PostgreSQL has no type for goes as text."""
    element = kind.removesuffix("[]")
    nearest = NEAREST_TYPES.get(element, element)
    is_decimal = nearest.startswith("DECIMAL") and nearest.endswith(")")
    return nearest + kind.removeprefix(element) if nearest in SHARED_TYPES or is_decimal else "VARCHAR"


def without_nul(value: str) -> str:
    """PostgreSQL's text cannot hold NUL, so Unicode's replacement character stands for it."""
    return f"replace(cast({value} as varchar), chr(0), '\ufffd')"


def fitted_name(name: str) -> str:
    """The name itself where PostgreSQL allows it. Otherwise a digest at its end keeps it apart from all others."""
    if len(name.encode()) <= NAME_BYTES and name not in SYSTEM_COLUMNS:
        return name
    ending = "_" + hashlib.sha256(name.encode()).hexdigest()[:8]
    return name.encode()[: NAME_BYTES - len(ending)].decode(errors="ignore") + ending
