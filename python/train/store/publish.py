"""The copy that BI tools read: Parquet files behind the views of a small database.

    published/forecasts.duckdb      one view for each table
    published/forecasts.parquet     -> .current/forecasts.parquet
    published/.current              -> .snapshots/<id>

Swapping the one link `.current` changes every table at once, and an open connection sees it on its next query.
"""

import os
import secrets
import shutil
from pathlib import Path

import duckdb

from train.build.warehouse import Warehouse
from train.build.workspace import Workspace
from train.sql import literal, quoted
from train.store.formats import read_versioned, write_versioned


def live_run_id(workspace: Workspace) -> str | None:
    manifest = workspace.published / ".current" / "snapshot.json"
    return read_versioned(manifest)["live_run_id"] if manifest.is_file() else None


def publish(
    workspace: Workspace, warehouse: Warehouse, files: dict[str, Path], tables: list[str], live_id: str | None
) -> None:
    """Publishes runs' Parquet files and tables of the warehouse as one snapshot."""
    folder = workspace.published
    current, snapshot = folder / ".current", folder / ".snapshots" / secrets.token_hex(6)
    previous = current.resolve()
    snapshot.mkdir(parents=True)
    try:
        for name, path in files.items():
            shutil.copyfile(path, snapshot / f"{name}.parquet")
        for name in tables:
            warehouse.connection.execute(f"copy {quoted(name)} to {literal(snapshot / f'{name}.parquet')}")
        names = sorted([*files, *tables])
        write_versioned(snapshot / "snapshot.json", {"live_run_id": live_id})
        for path in snapshot.iterdir():
            flush(path)
        for name in names:
            point(folder / f"{name}.parquet", Path(".current") / f"{name}.parquet")
    except BaseException:
        shutil.rmtree(snapshot)
        raise

    point(current, snapshot.relative_to(folder))
    write_views(folder, names)
    for link in folder.glob("*.parquet"):
        if link.is_symlink() and not link.exists():
            link.unlink()
    # The previous snapshot stays for queries that are still reading it.
    for old in set(snapshot.parent.iterdir()) - {snapshot, previous}:
        shutil.rmtree(old)


def write_views(folder: Path, names: list[str]) -> None:
    """Swaps in a new file: writing to the old one would wait for every reader to leave."""
    draft = folder / ".views.draft"
    for leftover in folder.glob(f"{draft.name}*"):
        leftover.unlink()
    with duckdb.connect() as connection:
        # The oldest storage format, so that a BI tool's older driver can open it.
        connection.execute(f"attach {literal(draft)} as views (storage_version 'v1.0.0'); use views")
        for name in names:
            connection.execute(
                f"create view {quoted(name)} as select * from read_parquet({literal(folder / f'{name}.parquet')})"
            )
    draft.replace(folder / "forecasts.duckdb")


def point(link: Path, target: Path) -> None:
    draft = link.with_name(f".{link.name}.draft")
    draft.unlink(missing_ok=True)
    draft.symlink_to(target)
    draft.replace(link)


def flush(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())
