"""The copy that BI tools read: Parquet files behind the views of a small database.

    published/forecasts.duckdb      one view for each table
    published/forecasts.parquet     -> .current/forecasts.parquet
    published/.current              -> .snapshots/<id>

Swapping the one link `.current` changes every table at once, and an open connection sees it on its next query.
"""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from train.build.workspace import Workspace
from train.sql import literal, parquet, quoted
from train.store.comments import comment_on_views
from train.store.formats import flush, read_versioned, write_versioned

CURRENT = ".current"
MANIFEST = "snapshot.json"


def manifest(workspace: Workspace) -> dict[str, Any]:
    """What the published snapshot says of itself. It is empty before the first one."""
    path = workspace.published / CURRENT / MANIFEST
    return read_versioned(path) if path.is_file() else {}


def live_run_id(workspace: Workspace) -> str | None:
    return manifest(workspace).get("live_run_id")


def tables_in(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.parquet")) if path.is_file()}


@contextmanager
def new_snapshot(workspace: Workspace, live_id: str | None, run_ids: list[str]) -> Iterator[Path]:
    """A folder to fill with these runs' Parquet files. It is published as a whole, unless filling it fails."""
    folder = workspace.published
    snapshots = folder / ".snapshots"
    snapshot = snapshots / secrets.token_hex(6)
    # The snapshot being replaced stays until the next time, for queries that are still reading it.
    for old in set(snapshots.glob("*")) - {(folder / CURRENT).resolve()}:
        shutil.rmtree(old, ignore_errors=True)
    snapshot.mkdir(parents=True)
    try:
        yield snapshot
        write_versioned(snapshot / MANIFEST, {"live_run_id": live_id, "run_ids": run_ids, "folder": folder})
        flush(snapshot)
    except BaseException:
        shutil.rmtree(snapshot, ignore_errors=True)
        raise

    names = list(tables_in(snapshot))
    (swap_link if allows_links(folder) else swap_files)(folder, snapshot)
    write_views(folder, names)
    for path in folder.glob("*.parquet"):
        if path.is_symlink() and not path.exists():
            path.unlink()


def swap_link(folder: Path, snapshot: Path) -> None:
    current = folder / CURRENT
    if current.is_dir() and not current.is_symlink():
        # A copy or an archive has turned the link into a folder.
        copied = current.rename(snapshot.with_name(secrets.token_hex(6)))
        point(current, copied.relative_to(folder))
    for path in tables_in(snapshot).values():
        point(folder / path.name, Path(CURRENT) / path.name)
    point(current, snapshot.relative_to(folder))


def swap_files(folder: Path, snapshot: Path) -> None:
    """Without links each table still changes in one step, but one after another."""
    current, tables = folder / CURRENT, tables_in(snapshot)
    current.mkdir(exist_ok=True)
    before = read_versioned(current / MANIFEST).get("tables", []) if (current / MANIFEST).is_file() else []
    for path in tables.values():
        path.replace(folder / path.name)
    write_versioned(current / MANIFEST, read_versioned(snapshot / MANIFEST) | {"tables": list(tables)})
    for name in set(before) - set(tables):
        (folder / f"{name}.parquet").unlink(missing_ok=True)


def write_views(folder: Path, names: list[str]) -> None:
    """Swaps in a new file: writing to the old one would wait for every reader to leave."""
    draft = folder / ".views.draft"
    for leftover in folder.glob(f"{draft.name}*"):
        leftover.unlink()
    with duckdb.connect() as connection:
        # The oldest storage format, so that a BI tool's older driver can open it.
        connection.execute(f"attach {literal(draft)} as views (storage_version 'v1.0.0'); use views")
        for name in names:
            connection.execute(f"create view {quoted(name)} as select * from {parquet(folder / f'{name}.parquet')}")
        if "column_catalog" in names:
            comment_on_views(connection, folder / "column_catalog.parquet")
        # Closing would do this too, but would say nothing if the disk were full.
        connection.execute("checkpoint views")
    draft.replace(folder / "forecasts.duckdb")


def allows_links(folder: Path) -> bool:
    probe = folder / ".probe"
    try:
        point(probe, Path(CURRENT))
    except OSError:
        # A full disk refuses links too, and is no reason to give them up.
        if (folder / CURRENT).is_symlink():
            raise
        return False
    probe.unlink()
    return True


def point(link: Path, target: Path) -> None:
    draft = link.with_name(f".{link.name}.draft")
    draft.unlink(missing_ok=True)
    draft.symlink_to(target, target_is_directory=not target.suffix)
    draft.replace(link)


def place(files: dict[str, Path], folder: Path) -> None:
    """Puts tables in a folder, each in one step. A hard link takes no room, and no table is ever edited."""
    folder.mkdir(exist_ok=True)
    for name, path in files.items():
        draft = folder / f"{name}.draft"
        draft.unlink(missing_ok=True)
        try:
            draft.hardlink_to(path.resolve())
        except OSError:
            shutil.copyfile(path, draft)
        draft.replace(folder / f"{name}.parquet")
        # Renaming a file onto another link to itself does nothing.
        draft.unlink(missing_ok=True)
