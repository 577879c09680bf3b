"""The flags that say where a job's work is done: on which dbt target, and on Spark or Dask."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from train.build.profile import Profile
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


def profile_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command gets these flags as one value: `profile`."""

    @click.option("--dbt-target", metavar="NAME", help="In a dbt project of your own, the target that holds the marts.")
    @click.option(
        "--profiles-dir",
        type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
        help="The folder of its profiles.yml.",
    )
    @wraps(command)
    def with_profile(dbt_target: str | None, profiles_dir: Path | None, **options: Any) -> None:
        if dbt_target is not None and not dbt_target.strip():
            raise click.UsageError("--dbt-target is empty. Name one of the outputs in profiles.yml, such as prod.")
        if profiles_dir and not (profiles_dir / "profiles.yml").is_file():
            raise click.UsageError(f"--profiles-dir: {profiles_dir} has no profiles.yml. Name the folder that has it.")
        command(profile=Profile(dbt_target, profiles_dir), **options)

    return with_profile
