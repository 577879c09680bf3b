"""Draws the published run as report.html."""

import secrets
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.progress import say
from train.report.page import render
from train.report.published import open_published


def write_report(workspace: Workspace, series: Sequence[str] = (), path: Path | None = None) -> Path:
    path = path or workspace.report
    with open_published(workspace) as published:
        page = render(published, series)
    # A link to a shared folder stays a link.
    file = path.resolve()
    draft = file.with_name(f".{file.name}.{secrets.token_hex(4)}")
    try:
        try:
            draft.write_text(page, encoding="utf-8")
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ShelfcastError(f"cannot write {path}: {error.strerror}. Put that right, or name another file.") from error
    return path


def report_after_run(workspace: Workspace) -> None:
    """The run is published by now, so nothing that goes wrong here may fail it."""
    try:
        write_report(workspace)
    except Exception as error:
        # The last run's report would pass for this one's.
        with suppress(OSError):
            workspace.report.resolve().unlink()
        say(
            f"Warning: the forecasts are published, but the report was not drawn: {error}\n"
            "`python -m train report` tries again."
        )
