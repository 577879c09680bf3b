"""Gets the marts ready for a job."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from train.build.dbt import build
from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.intake.declared import import_and_tell
from train.models.marts import Marts
from train.progress import say
from train.store.runs import Run


@contextmanager
def prepared_marts(workspace: Workspace, run: Run, settings: dict[str, Any] | None) -> Iterator[Marts]:
    """Builds the marts with these settings, or with None takes them as they are."""
    if settings is not None:
        with run.timed("build"):
            build(workspace, with_imported_files(workspace, settings))
    with open_warehouse(workspace) as warehouse:
        run.settings, run.origin = warehouse.settings.resolved, str(warehouse.label(warehouse.cutoff))
        yield Marts.of(warehouse)


def with_imported_files(workspace: Workspace, settings: dict[str, Any]) -> dict[str, Any]:
    """Reads a user's own files first, because the build depends on what they hold, such as their grain."""
    return settings | (import_and_tell(workspace, settings) or {})


def last_settings(workspace: Workspace) -> dict[str, Any]:
    """What the user set for the last build in this workspace, if there was one."""
    try:
        with open_warehouse(workspace) as warehouse:
            return warehouse.settings.given
    except ShelfcastError:
        return {}


def note(run: Run, message: str) -> None:
    """Tells the user something that the run's record should keep."""
    run.notes.append(message)
    say(message)
