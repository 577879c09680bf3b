"""What the commands that compare variants share: a source, a metric, and whether to build."""

from typing import Any

import click

from train.build.workspace import Workspace
from train.cli.options import names_source

metric_option = click.option("--metric", metavar="NAME", help='What to score by.  [default: the setting "metric"]')
no_build_option = click.option("--no-build", is_flag=True, help="Take the marts as the last build left them.")


def build_settings(
    workspace: Workspace, settings: dict[str, Any], metric: str | None, no_build: bool
) -> dict[str, Any] | None:
    """The settings to build with, or None for no build. With no source, that of the last build is taken."""
    from train.jobs.prepare import last_settings

    settings = settings | ({"metric": metric} if metric else {})
    if no_build and settings:
        raise click.UsageError("--no-build keeps the last build's settings. Leave it out to change any of them.")
    if no_build:
        return None
    return settings if names_source(settings) else last_settings(workspace) | settings
