"""Keeps the PostgreSQL database of --publish-url in step with published/."""

import shlex
from pathlib import Path

from train.build.workspace import Workspace
from train.errors import DatabaseFault, ShelfcastError
from train.postgres.connection import driver
from train.progress import say
from train.store.database.destination import Flags, destination_of, remember
from train.store.database.mirror import mirror, published_tables, stale_tables
from train.store.database.register import refuse_foreign_tables, refuse_other_workspace
from train.store.database.session import session_at
from train.store.publish import live_run_id

# More names than this would not fit on a line of `check`.
MOST_NAMED = 5


def refuse_bad_settings(workspace: Workspace, flags: Flags) -> None:
    """Whatever is wrong before any server is asked, such as a missing extra."""
    if destination_of(workspace, flags):
        driver()


def try_database(workspace: Workspace, flags: Flags) -> None:
    """Tells of trouble before the work starts. Trouble at the server only warns, so that the run is still made."""
    refuse_bad_settings(workspace, flags)
    if not (destination := destination_of(workspace, flags)):
        return
    try:
        with session_at(destination) as session, session.transaction():
            refuse_other_workspace(session, workspace)
            refuse_foreign_tables(session, published_tables(workspace))
    except DatabaseFault as fault:
        say(f"Warning: {fault.message.strip()}\nThe run goes on, and tries the database again at its end.")


def publish_to_database(workspace: Workspace, flags: Flags, rewrite: bool = False, take_over: bool = False) -> None:
    """The last step of every command that changes published/."""
    destination = destination_of(workspace, flags)
    remember(workspace, flags)
    if not destination:
        return
    try:
        with session_at(destination) as session:
            mirror(session, workspace, rewrite, take_over)
    except DatabaseFault as fault:
        live_id = live_run_id(workspace)
        kept = f"Run {live_id} is live" if live_id else "The results are"
        raise DatabaseFault(
            f"{fault.message.strip()}\n{kept} in {workspace.published}, and the database keeps what it had. "
            f"To bring it up to date, run `{publish_command(workspace)}`, with --publish-url if the URL is wrong."
        ) from None
    say(f"Published to {destination}.")


def database_finding(workspace: Workspace, flags: Flags) -> tuple[bool, str] | None:
    """For `check`: whether the database is in step, and that in words. None if the workspace publishes to none."""
    if not (destination := destination_of(workspace, flags)):
        return None
    try:
        with session_at(destination) as session, session.transaction():
            refuse_other_workspace(session, workspace)
            stale = stale_tables(session, workspace)
    except ShelfcastError as error:
        return False, " ".join(error.message.split())
    if stale:
        named = ", ".join(stale) if len(stale) <= MOST_NAMED else f"{len(stale)} tables"
        return False, f"{destination} is behind in {named}. Run `{publish_command(workspace)}`."
    return True, f"{destination} holds run {live_run_id(workspace)}."


def publish_command(workspace: Workspace) -> str:
    out = "" if workspace.out == Path.cwd() else f" --out {shlex.quote(str(workspace.out))}"
    return f"python -m train runs publish{out}"
