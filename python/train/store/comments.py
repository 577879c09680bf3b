"""Comments on the published tables, which BI tools show as descriptions. Their text is that of the dbt models."""

from dataclasses import dataclass
from pathlib import Path

import duckdb

from train.sql import literal, parquet, quoted

ANY_TABLE = "*"


@dataclass(frozen=True)
class Meanings:
    texts: dict[tuple[str, str | None], str | None]

    def of(self, table: str, column: str | None = None) -> str:
        """Of a column, or without one of the table. Empty if there is none."""
        return self.texts.get((table, column)) or (column and self.texts.get((ANY_TABLE, column))) or ""


def read_meanings(connection: duckdb.DuckDBPyConnection, catalog: Path | None) -> Meanings:
    if not catalog:
        return Meanings({})
    rows = connection.execute(f"select table_name, column_name, meaning from {parquet(catalog)}")
    return Meanings({(table, column): meaning for table, column, meaning in rows.fetchall()})


def comment_on_views(connection: duckdb.DuckDBPyConnection, catalog: Path) -> None:
    meanings = read_meanings(connection, catalog)
    columns = connection.execute(
        "select table_name, list(column_name) from duckdb_columns() where database_name = current_database() group by 1"
    )
    statements = []
    for view, names in columns.fetchall():
        if meaning := meanings.of(view):
            statements.append(f"comment on view {quoted(view)} is {literal(meaning)}")
        for name in names:
            if meaning := meanings.of(view, name):
                statements.append(f"comment on column {quoted(view)}.{quoted(name)} is {literal(meaning)}")
    connection.execute("; ".join(["begin", *statements, "commit"]))
