"""Each run has a folder: run.json, its tables as Parquet, and its models. These folders are the record."""

import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock, Timeout

from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.store.formats import read_versioned, write_versioned


@dataclass
class Run:
    folder: Path
    run_id: str
    kind: str
    started_at: str
    status: str = "running"
    origin: str | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    seconds: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def models(self) -> Path:
        return self.folder / "models"

    @property
    def tables(self) -> dict[str, Path]:
        return {path.stem: path for path in sorted(self.folder.glob("*.parquet"))}

    @property
    def source(self) -> list[Any]:
        """Runs of one source have tables that fit together."""
        return [self.settings.get(name) for name in ("dataset", "series", "grain")]

    def write_table(self, name: str, table: pa.Table) -> None:
        run_id = pa.DictionaryArray.from_arrays(pa.repeat(pa.scalar(0, pa.int8()), len(table)), [self.run_id])
        pq.write_table(table.add_column(0, "run_id", run_id), self.folder / f"{name}.parquet", store_schema=False)

    def save(self) -> None:
        write_versioned(self.folder / "run.json", {k: v for k, v in asdict(self).items() if k != "folder"})

    @contextmanager
    def timed(self, step: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[step] = round(time.perf_counter() - start, 2)


def list_runs(workspace: Workspace) -> list[Run]:
    """Every run, oldest first."""
    runs = []
    for path in workspace.runs.glob("*/run.json"):
        content = read_versioned(path)
        del content["format_version"]
        runs.append(Run(path.parent, **content))
    return sorted(runs, key=lambda run: run.started_at)


@contextmanager
def exclusive(workspace: Workspace) -> Iterator[None]:
    """Keeps other runs out. The system frees the lock when the process ends, however it ends."""
    workspace.runs.mkdir(parents=True, exist_ok=True)
    lock = FileLock(workspace.runs / ".lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise ShelfcastError(f"another run is at work in {workspace.out}. Wait for it, or use another --out.") from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def new_run(workspace: Workspace, kind: str) -> Iterator[Run]:
    """Holds the workspace for one run, and records it as failed if it raises."""
    with exclusive(workspace):
        list_runs(workspace)  # Refuses state of a newer format before anything is written.
        now = datetime.now(UTC)
        run_id = f"{now:%Y%m%dT%H%M%S}-{secrets.token_hex(2)}"
        run = Run(workspace.runs / run_id, run_id, kind, now.isoformat(timespec="microseconds"))
        run.folder.mkdir()
        run.save()
        try:
            yield run
        except BaseException:
            run.status = "failed"
            run.save()
            raise
