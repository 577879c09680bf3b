"""The copy that BI tools read: Parquet files behind the views of a small database.

    published/forecasts.duckdb      one view for each table
    published/forecasts.parquet     -> .current/forecasts.parquet
    published/.current              -> .snapshots/<id>

Swapping the one link `.current` changes every table at once, and an open connection sees it on its next query.
"""

import errno
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.formats import read_versioned
from train.progress import say
from train.sql import literal, parquet, quoted
from train.store.comments import comment_on_views
from train.store.formats import flush, write_versioned
from train.threads import connect_duckdb

CURRENT = ".current"
MANIFEST = "snapshot.json"
DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def manifest(workspace: Workspace) -> dict[str, Any]:
    """What the published snapshot says of itself. It is empty before the first one."""
    path = workspace.published / CURRENT / MANIFEST
    return read_versioned(path) if path.is_file() else {}


def live_run_id(workspace: Workspace) -> str | None:
    return manifest(workspace).get("live_run_id")


def tables_in(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.parquet")) if path.is_file()}


def snapshot_tables(workspace: Workspace) -> dict[str, Path]:
    """The published tables, by paths that the next swap of the link does not change."""
    plain = {name: workspace.published / f"{name}.parquet" for name in plain_tables(workspace.published)}
    return plain or tables_in((workspace.published / CURRENT).resolve())


@contextmanager
def new_snapshot(workspace: Workspace, live_id: str | None, run_ids: list[str]) -> Iterator[Path]:
    """A folder to fill with these runs' Parquet files. It is published as a whole, unless filling it fails."""
    # The views name the real folder, so that a reader of a shared one needs no access to the workspace.
    folder = workspace.published.resolve()
    snapshots = folder / ".snapshots"
    snapshot = snapshots / secrets.token_hex(6)
    # The snapshot being replaced stays until the next time, for queries that are still reading it.
    for old in list(snapshots.glob("*")):
        if old.name != (folder / CURRENT).resolve().name:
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


def refuse_broken_link(folder: Path) -> None:
    """Making the folder that it names could hide a share that is not mounted."""
    if folder.is_symlink() and not folder.exists():
        raise ShelfcastError(
            f"{folder} is a link to {folder.readlink()}, which does not exist. Mount or make it, or remove the link."
        )


def swap_link(folder: Path, snapshot: Path) -> None:
    current = folder / CURRENT
    if current.is_dir() and not current.is_symlink():
        # A copy has turned the link into a folder, or the last run could make no links.
        plain = {name: path for name, path in tables_in(folder).items() if name in plain_tables(folder)}
        place(plain, current)
        copied = current.rename(snapshot.with_name(secrets.token_hex(6)))
        point(current, copied.relative_to(folder))
        for path in tables_in(copied).values():
            point(folder / path.name, Path(CURRENT) / path.name)
    for path in tables_in(snapshot).values():
        point(folder / path.name, Path(CURRENT) / path.name)
    point(current, snapshot.relative_to(folder))


def swap_files(folder: Path, snapshot: Path) -> None:
    """Without links each table still changes in one step, but one after another."""
    current, tables = folder / CURRENT, tables_in(snapshot)
    before = {*plain_tables(folder), *tables_in(current)}
    for path in tables.values():
        path.replace(folder / path.name)
    if current.is_symlink():
        current.unlink()
    current.mkdir(exist_ok=True)
    write_versioned(current / MANIFEST, read_versioned(snapshot / MANIFEST) | {"tables": list(tables)})
    # A copy of a folder that had links holds its old tables here too, where the report would look first.
    for path in tables_in(current).values():
        path.unlink()
    for name in before - set(tables):
        (folder / f"{name}.parquet").unlink(missing_ok=True)


def plain_tables(folder: Path) -> list[str]:
    """The tables that were last published without links."""
    path = folder / CURRENT / MANIFEST
    return read_versioned(path).get("tables", []) if path.is_file() else []


def write_views(folder: Path, names: list[str]) -> None:
    """Swaps in a new file: writing to the old one would wait for every reader to leave."""
    draft = folder / ".views.draft"
    for leftover in folder.glob(f"{draft.name}*"):
        leftover.unlink()
    # Built elsewhere, because DuckDB cannot write a database under a path with a question mark.
    with TemporaryDirectory() as scratch, connect_duckdb() as connection:
        built = Path(scratch) / "views.duckdb"
        # The oldest storage format, so that a BI tool's older driver can open it.
        connection.execute(f"attach {literal(built)} as views (storage_version 'v1.0.0'); use views")
        for name in names:
            connection.execute(f"create view {quoted(name)} as select * from {parquet(folder / f'{name}.parquet')}")
        if "column_catalog" in names:
            comment_on_views(connection, folder / "column_catalog.parquet")
        # Closing would do this too, but would say nothing if the disk were full.
        connection.execute("checkpoint views; use memory; detach views")
        shutil.copyfile(built, draft)
    try:
        draft.replace(folder / "forecasts.duckdb")
    except PermissionError:
        # Windows replaces no file that is open. The old views read the new tables just as well.
        draft.unlink()
        say("Warning: a program holds forecasts.duckdb open, so it lacks any table that is new with this run.")


def allows_links(folder: Path) -> bool:
    probe = folder / ".probe"
    try:
        # Twice, because Windows may let a user make a link to a folder, but not replace one.
        point(probe, Path(CURRENT))
        point(probe, Path(CURRENT))
    except (OSError, NotImplementedError) as error:
        # A full disk refuses links too, and is no reason to give them up.
        if isinstance(error, OSError) and error.errno in DISK_FULL:
            raise
        return False
    finally:
        for leftover in folder.glob("*.probe*"):
            leftover.unlink()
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
        except (OSError, NotImplementedError):
            shutil.copyfile(path, draft)
        draft.replace(folder / f"{name}.parquet")
        # Renaming a file onto another link to itself does nothing.
        draft.unlink(missing_ok=True)
