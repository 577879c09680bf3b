"""The user's own dbt tables on the forecasts. dbt builds them before the training, so they need building again."""

import shlex
from dataclasses import replace

from train.build.dbt import as_yaml, build
from train.build.profile import Profile
from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.jobs.dbt_target import on_kept_target
from train.jobs.saved_models import some_of
from train.progress import say
from train.store.runs import Run, exclusive

SELECTION = ("--select", "source:shelfcast.trainer.*+", "--exclude", "package:shelfcast")


def refresh_downstream(workspace: Workspace, live: Run) -> None:
    """Builds them if the setting asks for it, and otherwise says how. The run is published by now, come what may."""
    workspace = on_kept_target(workspace, live)
    if not (names := workspace.last_build().downstream):
        return
    with exclusive(workspace):
        try:
            with open_warehouse(workspace) as warehouse:
                settings, loaded = warehouse.settings, warehouse.rows("select run_id from runs where is_live")
        except ShelfcastError:
            loaded = []
        if loaded != [(live.run_id,)]:
            say(
                f"Warning: your models on the forecasts ({some_of(names)}) do not show this run, because the marts "
                "are broken or of another source. The next `run` or `predict` mends that."
            )
            return
        profile = Profile.of_build(settings.resolved)
        variables = {name: value for name, value in settings.flags.items() if name != "latest_origin_only"}
        given = ["--vars", as_yaml(variables).strip()] if variables else []
        command = shlex.join(["dbt", "build", *SELECTION, *profile.arguments, *given])
        if not settings.resolved["refresh_downstream"]:
            say(
                f"Your models on the forecasts ({some_of(names)}) do not show this run yet. "
                f'Set "refresh_downstream" to true, or run:\n  {command}'
            )
            return
        try:
            build(replace(workspace, profile=profile), settings.flags, *SELECTION, title="Refreshing your models")
        except ShelfcastError as error:
            raise type(error)(
                f"run {live.run_id} is published, but your models on the forecasts could not be refreshed:\n"
                f"{error.message}\nOnce that is put right, run:\n  {command}"
            ) from error
        say(f"Your models on the forecasts are refreshed: {some_of(names)}.")
