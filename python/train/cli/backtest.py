from pathlib import Path
from typing import Any

import click

from train.build.profile import Profile
from train.build.workspace import Compute, Workspace
from train.cli.compute_options import compute_options, engine_option, profile_options
from train.cli.options import names_source, out_option, source_options
from train.cli.output import json_option, print_json
from train.plurals import counted


@click.command("backtest")
@profile_options
@engine_option
@compute_options
@source_options
@click.option("--folds", type=click.IntRange(1), default=3, show_default=True, help="How many earlier origins to test.")
@click.option(
    "--gap", type=click.IntRange(0), default=0, help="Train only on sales this many periods before the origin."
)
@out_option
@json_option
def command(
    settings: dict[str, Any], folds: int, gap: int, out: Path | None, as_json: bool, profile: Profile, compute: Compute
) -> None:
    """Score forecasts from earlier origins. With no source, it takes that of the last build."""
    from train.jobs.backtest import run_backtest
    from train.jobs.dbt_target import on_live_target
    from train.jobs.prepare import last_settings
    from train.scoring.printout import by_group, by_model, by_policy, by_total

    workspace = on_live_target(Workspace.here(out, compute, flags=profile))
    if not names_source(settings):
        settings = last_settings(workspace) | settings
    run, scores, origins, replayed, coverage = run_backtest(workspace, settings, folds, gap)
    if as_json:
        labelled = [score | {"origin": origins[score["origin"]]} for score in scores]
        print_json(run=run.summary(), scores=labelled, replay=replayed, totals=[vars(each) for each in coverage])
        return

    metric = run.settings["metric"]
    slices = [name for name in dict.fromkeys(score["slice"] for score in scores) if name != "horizon"]
    horizons = {score["horizon"]: str(score["horizon"]) for score in scores if score["horizon"]}
    per_horizon = metric if metric in ("nwrmsle", "rmsle", "mae", "wape") else "rmse"
    click.echo(f"\nMean of {counted(folds, 'fold')}:\n{by_model(scores, slices, first=metric)}")
    click.echo(f"\n{by_group(scores, metric, 'origin', origins, 'all')}")
    click.echo(f"\n{by_group(scores, per_horizon, 'horizon', horizons, 'horizon')}")
    if coverage:
        click.echo(f"\n{by_total(coverage)}")
    if replayed:
        click.echo(f"\n{by_policy(replayed)}")
    *others, last = (name for name in run.tables if name.startswith("backtest_"))
    click.echo(f"\nThe tables {', '.join(others)} and {last} are in {run.folder}.")
