from pathlib import Path
from typing import Any

import click

from train.build.profile import Profile
from train.build.workspace import Compute, Workspace
from train.cli.compute_options import compute_options, engine_option, profile_options
from train.cli.options import out_option, publish_anyway_option, source_options
from train.cli.output import json_option, print_json, print_published
from train.cli.quick_start import warm_up


@click.command("run")
@profile_options
@engine_option
@compute_options
@source_options
@publish_anyway_option
@out_option
@json_option
def command(
    settings: dict[str, Any], out: Path | None, as_json: bool, compute: Compute, profile: Profile, publish_anyway: bool
) -> None:
    """Build, train, publish and report, in one go."""
    forecast_and_print(out, settings, as_json, compute, profile, publish_anyway)


def forecast_and_print(
    out: Path | None,
    settings: dict[str, Any] | None,
    as_json: bool,
    compute: Compute,
    profile: Profile,
    publish_anyway: bool,
) -> None:
    warm_up(will_build=settings is not None, on_dask=bool(compute.workers or compute.scheduler))
    from train.jobs.dbt_target import on_kept_target, on_named_target
    from train.jobs.forecast import run_forecast
    from train.scoring.printout import by_model
    from train.scoring.scores import METRICS

    on_target = on_named_target if settings is None else on_kept_target
    workspace = on_target(Workspace.here(out, compute, profile))
    run, scores = run_forecast(workspace, settings, publish_anyway)
    if as_json:
        overall = {
            score["model"]: {name: score[name] for name in METRICS if name in score}
            for score in scores
            if score["slice"] == "all"
        }
        print_json(run=run.summary(), published=workspace.published, holdout=overall)
        return
    click.echo(f"\nOn the holdout before {run.origin}:\n{by_model(scores, first=run.settings['metric'])}\n")
    print_published(workspace, run.run_id)
