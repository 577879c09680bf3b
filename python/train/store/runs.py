"""Each run has a folder: run.json, its tables as Parquet, and its models. These folders are the record."""

import platform
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock, Timeout

from train.build.declared import settings_that
from train.build.workspace import Workspace
from train.compat.marts import with_later_settings
from train.errors import Busy, Interrupted, ShelfcastError, explained
from train.formats import read_versioned
from train.progress import say
from train.settings import Settings
from train.store.formats import write_versioned
from train.store.publish import live_run_id, manifest, refuse_broken_link, tables_in

PACKAGES = ("shelfcast", "dbt-core", "dbt-duckdb", "duckdb", "lightgbm", "numpy", "pyarrow")
RUN_FOLDERS = "[0-9]" * 8 + "T" + "[0-9]" * 6 + "-" + "[0-9a-f]" * 4
# Long enough for a listing, or a killed run's last moments, to let go of the lock.
LOCK_SECONDS = 1
SOURCE_SETTINGS = settings_that("source")


@dataclass
class Run:
    folder: Path
    run_id: str
    kind: str
    started_at: str
    status: str = "running"
    """Then succeeded, failed, interrupted or killed."""
    error: str | None = None
    origin: str | None = None
    trained_by: str | None = None
    """The run whose models this one used, if it trained none."""
    scenario: str | None = None
    explains: str | None = None
    """The run whose forecasts this one explains. Its table is published only beside them."""
    live_at: str | None = None
    """When it last became the live forecast."""
    flags: dict[str, Any] = field(default_factory=dict)
    """The settings that were passed to the build, over those of the project."""
    settings: dict[str, Any] = field(default_factory=dict)
    input: dict[str, Any] = field(default_factory=dict)
    feature_sql: dict[str, str] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    seconds: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def training_id(self) -> str:
        return self.trained_by or self.run_id

    @property
    def models(self) -> Path:
        return self.folder.with_name(self.training_id) / "models"

    @property
    def tables(self) -> dict[str, Path]:
        return tables_in(self.folder)

    @property
    def is_forecast(self) -> bool:
        """Whether it can be the live forecast."""
        return self.status == "succeeded" and "forecasts" in self.tables

    @property
    def source(self) -> list[Any]:
        return source_of(self.settings)

    def write_table(self, name: str, table: pa.Table) -> None:
        run_id = pa.DictionaryArray.from_arrays(pa.repeat(pa.scalar(0, pa.int8()), len(table)), [self.run_id])
        pq.write_table(table.add_column(0, "run_id", run_id), self.folder / f"{name}.parquet", store_schema=False)

    def note(self, message: str) -> None:
        """Tells the user something that the run's record should keep."""
        self.notes.append(message)
        say(message)

    def save(self) -> None:
        write_versioned(self.folder / "run.json", {k: v for k, v in asdict(self).items() if k != "folder"})

    @contextmanager
    def timed(self, step: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[step] = round(time.perf_counter() - start, 2)

    def summary(self) -> dict[str, Any]:
        """What a listing shows."""
        names = ("run_id", "kind", "status", "started_at", "origin", "trained_by", "scenario", "error", "notes")
        return {name: getattr(self, name) for name in names} | {
            "dataset": self.settings.get("dataset"),
            "input_fingerprint": self.input.get("fingerprint"),
            "seconds": round(float(sum(self.seconds.values())), 2),
        }


def source_of(settings: dict[str, Any]) -> list[Any]:
    return [settings.get(name) for name in SOURCE_SETTINGS]


def stored_settings(resolved: dict[str, Any]) -> Settings:
    """The settings that a run recorded, whichever release it was made by."""
    return Settings.of(with_later_settings(resolved))


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


def list_runs(workspace: Workspace) -> list[Run]:
    """Every run, oldest first."""
    runs = []
    for path in workspace.runs.glob(f"{RUN_FOLDERS}/run.json"):
        # A listing holds no lock, so a run may be pruned under it.
        with suppress(FileNotFoundError):
            content = read_versioned(path)
            del content["format_version"]
            try:
                runs.append(Run(path.parent, **content))
            except TypeError as error:
                raise ShelfcastError(f"{path} is damaged ({error}). Restore it, or delete its folder.") from error
    return sorted(runs, key=lambda run: run.started_at)


def settled_runs(workspace: Workspace) -> list[Run]:
    """The same for a caller without the lock: "running" is true of a run that says so."""
    if any(run.status == "running" for run in list_runs(workspace)):
        with suppress(Busy, OSError), exclusive(workspace):
            pass
    return list_runs(workspace)


def find_run(workspace: Workspace, name: str) -> Run:
    """A run by its id, or by a start or end of it that fits no other."""
    found = [run for run in list_runs(workspace) if run.run_id.startswith(name) or run.run_id.endswith(name)]
    if len(found) != 1:
        raise ShelfcastError(
            f'{len(found) or "no"} runs in {workspace.out} match "{name}". `python -m train runs` lists their ids.'
        )
    return found[0]


def live_run(workspace: Workspace) -> Run | None:
    live_id = live_run_id(workspace)
    return next((run for run in list_runs(workspace) if run.run_id == live_id), None)


def required_live_run(workspace: Workspace) -> Run:
    if not (live := live_run(workspace)):
        raise ShelfcastError(f"{workspace.out} has no published forecasts. Run `python -m train run` first.")
    return live


@contextmanager
def exclusive(workspace: Workspace) -> Iterator[None]:
    """Keeps other runs out. The system frees the lock when the process ends, however it ends."""
    for folder in (workspace.runs, workspace.published, workspace.target):
        refuse_broken_link(folder)
    workspace.runs.mkdir(parents=True, exist_ok=True)
    lock = FileLock(workspace.runs / ".lock")
    try:
        lock.acquire(timeout=LOCK_SECONDS)
    except Timeout:
        raise Busy(f"another run is at work in {workspace.out}. Wait for it, or use another --out.") from None
    try:
        recover(workspace)
        yield
    finally:
        lock.release()


def recover(workspace: Workspace) -> None:
    """Tidies up after processes that died. Reading the records first refuses state of a newer format."""
    runs, _ = list_runs(workspace), manifest(workspace)
    for run in runs:
        if run.status == "running":
            close_unfinished(workspace, run, "killed", "the process ended before it could say why.")
    for folder in set(workspace.runs.glob(RUN_FOLDERS)) - {run.folder for run in runs}:
        shutil.rmtree(folder)


def close_unfinished(workspace: Workspace, run: Run, status: str, error: str) -> None:
    """Publishing is the point of no return: past it a run is whole, and before it only its record is kept."""
    if run.run_id in manifest(workspace).get("run_ids", []) or read_status(run) == "succeeded":
        run.status = "succeeded"
    else:
        run.status, run.error, run.live_at = status, error, None
        for path in run.folder.iterdir():
            if path.is_dir():
                shutil.rmtree(path)
            elif path.name != "run.json":
                path.unlink()
    # On a full disk the record stays as it is, and a later run closes it.
    with suppress(OSError):
        run.save()


def read_status(run: Run) -> str:
    return read_versioned(run.folder / "run.json")["status"]


def delete_run(run: Run) -> None:
    """The record goes first: a folder without one is never read, and is cleared by `recover`."""
    (run.folder / "run.json").unlink()
    shutil.rmtree(run.folder)


@contextmanager
def new_run(workspace: Workspace, kind: str) -> Iterator[Run]:
    """Holds the workspace for one run, and records why if it raises."""
    with exclusive(workspace):
        started_at = now()
        run_id = f"{datetime.fromisoformat(started_at):%Y%m%dT%H%M%S}-{secrets.token_hex(2)}"
        versions = {"python": platform.python_version()} | {name: version(name) for name in PACKAGES}
        run = Run(workspace.runs / run_id, run_id, kind, started_at, versions=versions)
        run.folder.mkdir()
        run.save()
        try:
            yield run
        except BaseException as error:
            known = explained(error)
            status = "interrupted" if isinstance(known, Interrupted) else "failed"
            close_unfinished(workspace, run, status, known.format_message() if known else repr(error))
            raise
