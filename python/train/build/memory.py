"""Keeps a DuckDB connection within the setting `memory_limit`. Joins, sums and sorts spill to disk by themselves."""

import duckdb

from train.threads import thread_count

# What cannot spill grows with the threads, and DuckDB asks for this much for each.
BYTES_PER_THREAD = 125_000_000
# Each thread holds a Parquet row group until it is full, in the little room that a spilling join leaves.
ROW_GROUPS_IN_LIMIT = 32


def limit_memory(connection: duckdb.DuckDBPyConnection, memory_limit: str) -> int:
    """Gives DuckDB half of the limit, and returns that in bytes. The other half is for the rows that it hands over."""
    share: int = connection.execute("select parse_formatted_bytes(?) // 2", [memory_limit]).fetchall()[0][0]
    connection.execute(f"set memory_limit = '{share} bytes'; set threads = {threads_within(share)}")
    return share


def threads_within(share: int) -> int:
    return max(1, min(thread_count(), share // BYTES_PER_THREAD))


def row_group_bytes(share: int) -> int:
    return share // (ROW_GROUPS_IN_LIMIT * threads_within(share))
