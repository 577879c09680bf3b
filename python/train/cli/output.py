"""Results for people, or with --json one object on standard output for programs."""

import json
from typing import Any

import click

from train.build.workspace import Workspace

json_option = click.option("--json", "as_json", is_flag=True, help="Print the result, or the error, as JSON.")


def print_json(**result: Any) -> None:
    # JSON has no NaN or infinity: a round trip turns them into null.
    plain = json.loads(json.dumps({"ok": True} | result, default=str), parse_constant=lambda _: None)
    click.echo(json.dumps(plain))


def print_published(workspace: Workspace, run_id: str) -> None:
    click.echo(f"Run {run_id} is published.")
    click.echo(f"  Forecasts  {workspace.published / 'forecasts.parquet'}")
    if (orders := workspace.published / "orders.parquet").is_file():
        click.echo(f"  Orders     {orders}")
    click.echo(f"  For BI     {workspace.published / 'forecasts.duckdb'}")
    if workspace.report.is_file():
        click.echo(f"  Report     {workspace.report}")
