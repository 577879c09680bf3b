"""Comments on the published views, which BI tools show as descriptions. Their text is that of the dbt models."""

from pathlib import Path

import duckdb

from train.sql import literal, parquet, quoted

ANY_TABLE = "*"


def comment_on_views(connection: duckdb.DuckDBPyConnection, catalog: Path) -> None:
    rows = connection.execute(f"select table_name, column_name, meaning from {parquet(catalog)}")
    meanings = {(table, column): meaning for table, column, meaning in rows.fetchall()}
    columns = connection.execute(
        "select table_name, list(column_name) from duckdb_columns() where database_name = current_database() group by 1"
    )
    statements = []
    for view, names in columns.fetchall():
        if meaning := meanings.get((view, None)):
            statements.append(f"comment on view {quoted(view)} is {literal(meaning)}")
        for name in names:
            if meaning := meanings.get((view, name)) or meanings.get((ANY_TABLE, name)):
                statements.append(f"comment on column {quoted(view)}.{quoted(name)} is {literal(meaning)}")
    connection.execute("; ".join(["begin", *statements, "commit"]))
