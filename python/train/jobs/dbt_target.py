"""Chooses the dbt target that a job works on, and keeps a folder's forecasts to one target."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from train.build.profile import Profile, dbt_variable
from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.formats import read_versioned
from train.progress import say
from train.store.formats import write_versioned
from train.store.runs import Run, live_run

KEPT_FLAGS = "dbt_flags.json"


def on_named_target(workspace: Workspace) -> Workspace:
    """With the flags, or else dbt's variables. Where neither names a target, the marts are those of the last build."""
    return choosing(workspace, Profile())


def on_kept_target(workspace: Workspace, run: Run | None = None) -> Workspace:
    """What is not named is taken from this run, or else from the flags that were last given in this folder."""
    return choosing(workspace, Profile.of_build(run.settings if run else {}).over(kept_flags(workspace)))


def on_live_target(workspace: Workspace) -> Workspace:
    return on_kept_target(workspace, live_run(workspace))


def choosing(workspace: Workspace, unless_named: Profile) -> Workspace:
    profile = workspace.flags.over(in_shell(workspace)).over(unless_named)
    # Spark has a target of its own, and hands its marts over to the usual one.
    return replace(workspace, profile=replace(profile, target=None) if workspace.compute.engine == "spark" else profile)


def in_shell(workspace: Workspace) -> Profile:
    """dbt's variables are meant for the user's project. A workspace from `init` brings its own profiles.yml."""
    target = None if workspace.is_bundled else dbt_variable("TARGET")
    folder = dbt_variable("PROFILES_DIR") if workspace.is_host_project else None
    return Profile(target, Path(folder).resolve() if folder else None)


def kept_flags(workspace: Workspace) -> Profile:
    path = workspace.runs / KEPT_FLAGS
    return Profile.of_build(read_versioned(path)) if path.is_file() else Profile()


def keep_flags(workspace: Workspace) -> None:
    if workspace.flags != Profile():
        kept = workspace.flags.over(kept_flags(workspace))
        write_versioned(workspace.runs / KEPT_FLAGS, {"dbt_target": kept.target, "profiles_dir": kept.folder})


def announce_target(workspace: Workspace, run: Run) -> None:
    """Comes before any training, so that there is time to stop a run that would publish in the wrong folder."""
    if target := run.settings.get("dbt_target"):
        say(f'The marts are those of the dbt target "{target}".')
    live = live_run(workspace)
    if target and live and (theirs := live.settings.get("dbt_target")) not in (None, target):
        run.note(
            f'Warning: {workspace.published} holds the forecast of the dbt target "{theirs}", and this run, which '
            f'publishes there, is of "{target}". Give each target a folder of its own with --out. '
            f"`python -m train runs publish {live.run_id}` makes that forecast live again."
        )


@contextmanager
def explaining_target_flag(workspace: Workspace, settings: dict[str, Any]) -> Iterator[None]:
    """People who know dbt take --target for its flag of that name."""
    try:
        yield
    except ShelfcastError as error:
        name = settings.get("target")
        if name and not workspace.is_bundled and f'no column "{name}"' in error.message:
            advice = f"--target names the column of units sold. For dbt's target, pass --dbt-target {name}."
            raise ShelfcastError(f"{error.message}\n{advice}") from error
        raise
