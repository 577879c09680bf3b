"""Names and values as text in SQL."""

import glob


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(value: object) -> str:
    return "'" + str(value).replace("'", "''") + "'"


def exact_path(path: object) -> str:
    """A path for DuckDB to read. It would take `[`, `*` and `?` for a pattern, and read other files."""
    return literal(glob.escape(str(path)))


def parquet(*paths: object) -> str:
    """Files to select from. Left to itself, DuckDB takes a folder named `horizon=14` for a column's value."""
    return f"read_parquet([{', '.join(map(exact_path, paths))}], union_by_name = true, hive_partitioning = false)"
