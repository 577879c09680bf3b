from pathlib import Path
from typing import Any

import click

from train.build.profile import Profile
from train.build.workspace import Workspace
from train.cli.comparison_options import build_settings, metric_option, no_build_option
from train.cli.compute_options import profile_options
from train.cli.options import out_option, source_options
from train.cli.output import json_option, print_json


def names(context: click.Context, option: click.Parameter, text: str | None) -> list[str]:
    return [name.strip() for name in (text or "").split(",") if name.strip()]


@click.command("ablate")
@profile_options
@source_options
@metric_option
@click.option("--families", metavar="A,B", callback=names, help="The families to try.  [default: all in the build]")
@click.option("--add", is_flag=True, help="Add each family to a base, in place of removing it from the whole.")
@click.option("--base", metavar="A,B", callback=names, help="The families in that base. It implies --add.")
@click.option("--folds", type=click.IntRange(1, 100), help="Folds to score on.  [default: 2, or 1 in a short history]")
@no_build_option
@out_option
@json_option
def command(
    settings: dict[str, Any],
    metric: str | None,
    families: list[str],
    add: bool,
    base: list[str],
    folds: int | None,
    no_build: bool,
    out: Path | None,
    as_json: bool,
    profile: Profile,
) -> None:
    """Show what each feature family is worth in a backtest."""
    from train.jobs.ablate import run_ablation
    from train.jobs.dbt_target import on_live_target
    from train.scoring.comparison import gain
    from train.scoring.printout import format_metric, text_table

    workspace = on_live_target(Workspace.here(out, flags=profile))
    build = build_settings(workspace, settings, metric, no_build)
    run, (reference, *variants) = run_ablation(workspace, build, folds, families, base if add or base else None)
    if as_json:
        print_json(run=run.summary(), ablation=[reference, *variants])
        return

    name, before = reference["metric"], reference["score"]

    def worth(row: dict[str, Any]) -> float:
        return gain(name, before, row["score"]) * (1 if row["change"] == "added" else -1)

    rows = [[reference["family"], "", format_metric(name, before), "", ""]]
    for row in sorted(variants, key=worth, reverse=True):
        difference = ("-" if row["difference"] < 0 else "+") + format_metric(name, abs(row["difference"]))
        verdict = "helps" if worth(row) > 0 else "hurts" if worth(row) < 0 else "no effect"
        rows.append([row["family"], row["change"], format_metric(name, row["score"]), difference, verdict])
    click.echo(f"\n{text_table(['family', 'change', name.upper(), 'difference', 'the family'], rows, text_columns=2)}")
    click.echo(f"\nThe table is {run.tables['ablation']}.")
