from pathlib import Path
from typing import Any

import click

from train.build.profile import Profile
from train.build.workspace import Workspace
from train.cli.compute_options import profile_options
from train.cli.options import out_option, publish_anyway_option, source_options
from train.cli.output import json_option, print_json, print_published
from train.cli.quick_start import warm_up


@click.command("predict")
@profile_options
@source_options
@click.option("--models", metavar="RUN", help="The run whose models to use.  [default: the live one]")
@publish_anyway_option
@out_option
@json_option
def command(
    settings: dict[str, Any],
    models: str | None,
    out: Path | None,
    as_json: bool,
    profile: Profile,
    publish_anyway: bool,
) -> None:
    """Forecast from fresh data with saved models, and publish.

    It takes the source and settings of the run that trained them, without its cutoff.
    """
    warm_up(will_build=True)
    from train.jobs.dbt_target import on_live_target
    from train.jobs.predict import run_predict

    workspace = on_live_target(Workspace.here(out, flags=profile))
    run = run_predict(workspace, settings, models, publish_anyway)
    if as_json:
        print_json(run=run.summary(), published=workspace.published)
    else:
        print_published(workspace, run.run_id)
