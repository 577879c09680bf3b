"""Names and values as text in SQL."""


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(value: object) -> str:
    return "'" + str(value).replace("'", "''") + "'"


def parquet(*paths: object) -> str:
    """Files to select from. Left to itself, DuckDB takes a folder named `horizon=14` for a column's value."""
    return f"read_parquet([{', '.join(map(literal, paths))}], union_by_name = true, hive_partitioning = false)"
