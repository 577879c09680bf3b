"""The flags that move a job to Spark or Dask."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from train.build.workspace import Compute

engine_option = click.option(
    "--engine", type=click.Choice(["duckdb", "spark"]), help="Where dbt builds.  [default: duckdb]"
)


def compute_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command gets these flags, and `engine_option` if it has that, as one value: `compute`."""

    @click.option("--workers", type=click.IntRange(1), metavar="N", help="Train on N local Dask worker processes.")
    @click.option("--scheduler", metavar="ADDRESS", help="Train on the workers of this Dask scheduler.")
    @wraps(command)
    def with_compute(workers: int | None, scheduler: str | None, engine: str | None = None, **options: Any) -> None:
        if workers and scheduler is not None:
            raise click.UsageError("name one cluster: --workers starts one, and --scheduler joins one.")
        if scheduler is not None and not scheduler.strip():
            raise click.UsageError("--scheduler is empty. Give an address such as tcp://127.0.0.1:8786.")
        command(compute=Compute(engine, workers, scheduler), **options)

    return with_compute
