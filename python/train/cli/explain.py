from pathlib import Path

import click

from train.build.profile import Profile
from train.build.workspace import Workspace
from train.cli.compute_options import profile_options
from train.cli.database_options import database_options
from train.cli.options import out_option
from train.cli.output import json_option, print_json
from train.postgres.passwords import without_password


def parse_keys(context: click.Context, argument: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    keys: dict[str, str] = {}
    for text in values:
        key, equals, value = text.partition("=")
        if not equals or key in keys:
            raise click.BadParameter(f'"{text}": give each key once as KEY=VALUE, such as store=3.')
        keys[key] = value
    return keys


@click.command("explain")
@profile_options
@click.argument("keys", nargs=-1, metavar="[KEY=VALUE]...", callback=parse_keys)
@click.option("--period", metavar="WHEN", help="One period, as in the forecasts' target_period.  [default: all]")
@click.option("--horizon", type=click.IntRange(1), help="One period, counted from the origin.")
@click.option("--top", type=click.IntRange(1), help="Only this many series, those with the largest forecasts.")
@click.option("--all", "every_series", is_flag=True, help="Every series.")
@database_options
@click.option("--source-url", metavar="URL", help="The database to read again, if need be.  [default: the forecast's]")
@out_option
@json_option
def command(
    keys: dict[str, str],
    period: str | None,
    horizon: int | None,
    top: int | None,
    every_series: bool,
    database: dict[str, str],
    source_url: str | None,
    out: Path | None,
    as_json: bool,
    profile: Profile,
) -> None:
    """Split the live forecasts of the series with these keys into the baseline and what the models added."""
    if every_series == bool(keys or top):
        raise click.UsageError("name the series as KEY=VALUE or with --top N, or else pass --all.")
    from train.explaining.printout import summed_parts
    from train.explaining.selection import Selection
    from train.jobs.dbt_target import on_live_target
    from train.jobs.explain import run_explanation

    workspace = on_live_target(Workspace.here(out, flags=profile))
    url = source_url and without_password(source_url, "source_url")
    run, table = run_explanation(workspace, Selection(keys, period, horizon, top), url, database)
    if as_json:
        print_json(run=run.summary(), explanations=table.to_pylist())
        return
    click.echo(f"{summed_parts(table)}\n\nThe table is {workspace.published / 'explanations.parquet'}.")
