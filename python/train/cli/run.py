from pathlib import Path
from typing import Any

import click

from train.build.workspace import Workspace
from train.cli.options import out_option, source_options


@click.command("run")
@source_options
@out_option
def command(settings: dict[str, Any], out: Path | None) -> None:
    """Build, train, publish and report, in one go."""
    forecast_and_print(out, settings)


def forecast_and_print(out: Path | None, settings: dict[str, Any] | None) -> None:
    from train.jobs.forecast import run_forecast
    from train.scoring.printout import by_model

    workspace = Workspace.here(out)
    run, scores = run_forecast(workspace, settings)
    click.echo(f"\nOn the holdout before {run.origin}:\n{by_model(scores)}\n")
    click.echo(f"Run {run.run_id} is published.")
    click.echo(f"  Forecasts  {workspace.published / 'forecasts.parquet'}")
    click.echo(f"  For BI     {workspace.published / 'forecasts.duckdb'}")
