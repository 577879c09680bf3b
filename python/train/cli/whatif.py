from pathlib import Path
from typing import Any

import click

from train.build.profile import Profile
from train.build.workspace import Workspace
from train.cli.compute_options import profile_options
from train.cli.database_options import database_options
from train.cli.options import out_option
from train.cli.output import json_option, print_json
from train.postgres.passwords import without_password
from train.postgres.snapshot import TABLE, is_relation


def file_or_relation(context: click.Context, argument: click.Parameter, plan: str | None) -> str | None:
    if plan is not None and not is_relation(plan):
        click.Path(exists=True, dir_okay=False).convert(plan, argument, context)
    return plan


def default_name(plan: str) -> str:
    if not is_relation(plan):
        return Path(plan).stem
    if plan.startswith(TABLE):
        return plan.removeprefix(TABLE).replace('"', "").strip()
    raise click.UsageError("a query has no name of its own. Give the scenario one with --name.")


@click.command("whatif")
@profile_options
@click.argument("plan", required=False, callback=file_or_relation)
@click.option("--source-url", metavar="URL", help="The database of a PLAN like table:NAME.  [default: the forecast's]")
@click.option("--name", metavar="NAME", help="The scenario's name.  [default: the file's]")
@click.option("--replace-promos", is_flag=True, help="Cancel the planned promotions that the file does not list.")
@click.option("--drop", metavar="NAME", help="Remove a published scenario instead.")
@click.option("--date-format", metavar="FORMAT", help="How dates are written, such as '%d/%m/%Y'.  [default: detected]")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark.  [default: detected]")
@click.option("--encoding", metavar="NAME", help="The file's encoding, such as cp1251.  [default: detected]")
@click.option("--separator", metavar="CHAR", help="The character between columns.  [default: detected]")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.  [default: detected]")
@database_options
@out_option
@json_option
def command(
    plan: str | None,
    source_url: str | None,
    name: str | None,
    replace_promos: bool,
    drop: str | None,
    database: dict[str, str],
    out: Path | None,
    as_json: bool,
    profile: Profile,
    **dialect: Any,
) -> None:
    """Forecast another plan, and publish it as a scenario beside the live forecast.

    PLAN has a date, any keys or attributes, and what to change: promo, price, or a column of --known or --open.
    A column `end` makes a row a range.
    """
    from train.intake.options import Options
    from train.jobs.dbt_target import on_live_target
    from train.jobs.history import drop_scenario
    from train.jobs.whatif import run_whatif

    workspace = on_live_target(Workspace.here(out, flags=profile))
    if drop and not plan:
        drop_scenario(workspace, drop, database)
        print_json(dropped=drop) if as_json else click.echo(f'Scenario "{drop}" is removed.')
        return
    if drop or not plan:
        raise click.UsageError("give either a plan file or --drop NAME.")
    url = source_url and without_password(source_url, "source_url")
    name = name or default_name(plan)
    run, totals = run_whatif(workspace, name, plan, Options.of(dialect).dialect, replace_promos, url, database)
    if as_json:
        print_json(run=run.summary(), published=workspace.published, **totals)
        return
    share = f" ({totals['difference'] / totals['baseline']:+.1%})" if totals["baseline"] else ""
    click.echo(
        f'Scenario "{run.scenario}": {totals["forecast"]:,.0f} units against {totals["baseline"]:,.0f}, '
        f"a difference of {totals['difference']:+,.0f}{share}.\n"
        f"It is in {workspace.published / 'scenarios.parquet'}. The live forecast is unchanged."
    )
