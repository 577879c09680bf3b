from pathlib import Path
from typing import Any

import click

from train.build.workspace import Workspace
from train.cli.options import out_option
from train.cli.output import json_option, print_json


@click.command("whatif")
@click.argument("plan", required=False, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--name", metavar="NAME", help="The scenario's name.  [default: the file's]")
@click.option("--replace-promos", is_flag=True, help="Cancel the planned promotions that the file does not list.")
@click.option("--drop", metavar="NAME", help="Remove a published scenario instead.")
@click.option("--date-format", metavar="FORMAT", help="Such as '%d/%m/%Y'.  [default: detected]")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark.  [default: detected]")
@click.option("--encoding", metavar="NAME", help="Such as cp1251.  [default: detected]")
@click.option("--separator", metavar="CHAR", help="Between columns.  [default: detected]")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.  [default: detected]")
@out_option
@json_option
def command(
    plan: Path | None,
    name: str | None,
    replace_promos: bool,
    drop: str | None,
    out: Path | None,
    as_json: bool,
    **dialect: Any,
) -> None:
    """Forecast another plan, and publish it as a scenario beside the live forecast.

    PLAN has a date, any keys or attributes, and what to change: promo, price, or a column of --known or --open.
    A column `end` makes a row a range.
    """
    from train.intake.options import Options
    from train.jobs.history import drop_scenario
    from train.jobs.whatif import run_whatif

    workspace = Workspace.here(out)
    if drop and not plan:
        drop_scenario(workspace, drop)
        print_json(dropped=drop) if as_json else click.echo(f'Scenario "{drop}" is removed.')
        return
    if drop or not plan:
        raise click.UsageError("give either a plan file or --drop NAME.")
    run, totals = run_whatif(workspace, name or plan.stem, plan, Options.of(dialect).dialect, replace_promos)
    if as_json:
        print_json(run=run.summary(), published=workspace.published, **totals)
        return
    share = f" ({totals['difference'] / totals['baseline']:+.1%})" if totals["baseline"] else ""
    click.echo(
        f'Scenario "{run.scenario}": {totals["forecast"]:,.0f} units against {totals["baseline"]:,.0f}, '
        f"a difference of {totals['difference']:+,.0f}{share}.\n"
        f"It is in {workspace.published / 'scenarios.parquet'}. The live forecast is unchanged."
    )
