"""How many threads a job uses. LightGBM, Arrow, DuckDB, the build and our own pools all follow `thread_count`."""

import os
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

# The command line loads this module first, and loads DuckDB only where it is used.
if TYPE_CHECKING:
    import duckdb

THREADS_VARIABLE = "OMP_NUM_THREADS"


@cache
def usable_cores() -> int:
    """The cores that this process may run on, within its container's quota."""
    import duckdb

    # DuckDB takes its default from the quota, wherever the system keeps that.
    with duckdb.connect() as connection:
        within_quota = connection.sql("select current_setting('threads')").fetchall()[0][0]
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else within_quota
    return min(within_quota, allowed)


@cache
def thread_count() -> int:
    """It is decided once, because Dask changes the variable when it starts workers."""
    # OpenMP takes a list, such as 4,2, whose first number is for the outermost level.
    asked = os.environ.get(THREADS_VARIABLE, "").partition(",")[0].strip()
    return int(asked) if asked.isdecimal() and int(asked) > 0 else usable_cores()


def limit_libraries() -> None:
    """LightGBM, NumPy and Arrow read the variable as they load, and would not notice a quota."""
    os.environ[THREADS_VARIABLE] = str(thread_count())


def pool_size(tasks: int) -> int:
    """How many of a few tasks of equal length run side by side."""
    if 1 < usable_cores() <= thread_count():
        # The cores are the limit. Three tasks that share two end sooner than if the third waited for its turn.
        return tasks
    return min(tasks, thread_count())


def connect_duckdb(database: Path | str = ":memory:", **config: Any) -> "duckdb.DuckDBPyConnection":
    import duckdb

    return duckdb.connect(database, config={"threads": thread_count(), **config})
