from pathlib import Path
from typing import Any

import click

from train.build.profile import Profile
from train.build.workspace import Workspace
from train.cli.comparison_options import build_settings, metric_option, no_build_option
from train.cli.compute_options import profile_options
from train.cli.options import out_option, source_options
from train.cli.output import json_option, print_json


@click.command("tune")
@profile_options
@source_options
@metric_option
@click.option("--search", multiple=True, metavar="NAME=VALUES", help="A setting to search: [A,B,C] or LOW..HIGH.")
@click.option("--grid", is_flag=True, help="Try every combination, in place of a Bayesian search.")
@click.option("--trials", type=click.IntRange(1), help="Trials in all.  [default: 30, or the whole grid]")
@click.option("--minutes", type=click.FloatRange(0), default=10, show_default=True, help="Start no trial after this.")
@click.option("--folds", type=click.IntRange(1, 99), help="Folds to search on.  [default: 2, or 1 in a short history]")
@no_build_option
@out_option
@json_option
def command(
    settings: dict[str, Any],
    metric: str | None,
    search: tuple[str, ...],
    grid: bool,
    trials: int | None,
    minutes: float,
    folds: int | None,
    no_build: bool,
    out: Path | None,
    as_json: bool,
    profile: Profile,
) -> None:
    """Search for better settings, and save them for the next run."""
    from train.jobs.dbt_target import on_live_target
    from train.jobs.tune import Search, run_tuning
    from train.scoring.printout import format_metric, text_table
    from train.tuning.space import parse_space
    from train.tuning.tuned_file import tuned_file

    workspace, space = on_live_target(Workspace.here(out, flags=profile)), parse_space(list(search), grid)
    build = build_settings(workspace, settings, metric, no_build)
    run, result, verdict = run_tuning(workspace, build, Search(space, grid, folds, trials, minutes))
    if as_json:
        print_json(run=run.summary(), result=result, tuned_settings=tuned_file(workspace))
        return

    rows = [
        [row["settings"], *(format_metric(row["metric"], row[name]) for name in ("search_score", "unseen_score"))]
        for row in result
    ]
    click.echo(f"\n{text_table([run.settings['metric'].upper(), 'search folds', 'unseen fold'], rows)}\n\n{verdict}")
    click.echo(f"  Tuned settings  {tuned_file(workspace)}")
    click.echo(f"  Trials          {run.tables['tuning_trials']}")
