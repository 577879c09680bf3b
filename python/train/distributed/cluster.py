"""A connection to Dask workers that notices when one of them is lost."""

import logging
import os
import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from threading import Thread
from typing import Any, TypeVar

from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.extras import require
from train.plurals import counted
from train.progress import say
from train.threads import thread_count

Result = TypeVar("Result")
WAIT_SECONDS = 30
QUIET = {
    "distributed.admin.large-graph-warning-threshold": "1GB",
    "distributed.worker.profile.enabled": False,
    "logging.distributed": "critical",
}


@dataclass(frozen=True)
class Cluster:
    client: Any
    folder: Path
    """For partitions. Every worker sees it under the same path."""
    is_own: bool

    def workers(self) -> dict[str, int]:
        """Each worker's address and number of threads."""
        try:
            self.client.wait_for_workers(1, timeout=WAIT_SECONDS)
            return dict(sorted(self.client.nthreads().items()))
        except OSError as error:
            raise ShelfcastError(f"the Dask cluster has no workers ({error}). Start some and run again.") from error

    def watched(self, work: Callable[[list[str]], Result]) -> Result:
        """Does work that needs all of the present workers. LightGBM would wait for a lost one for ever."""
        workers = list(self.workers())
        outcome: Future[Result] = Future()

        def attempt() -> None:
            try:
                outcome.set_result(work(workers))
            except BaseException as error:
                outcome.set_exception(error)

        Thread(target=attempt, daemon=True).start()
        while not wait([outcome], timeout=0.5).done:
            self.check_present(workers)
        if error := outcome.exception():
            self.check_present(workers)
            raise self.stopped(f"a Dask worker failed with {type(error).__name__}: {error}") from error
        return outcome.result()

    def check_present(self, workers: list[str]) -> None:
        try:
            lost = set(workers) - set(self.client.nthreads())
        except Exception as error:
            raise self.stopped("the Dask scheduler was lost") from error
        if lost:
            raise self.stopped(f"the Dask worker {min(lost)} was lost, perhaps for want of memory")

    def stopped(self, cause: str) -> ShelfcastError:
        way_out = "Run again" if self.is_own else "Restart the workers, which may still be waiting, and run again"
        return ShelfcastError(f"{cause.strip()}.\nNothing was published. {way_out}.")

    def check_workers(self) -> None:
        """Each worker needs this version of Shelfcast, and the same folder."""
        marker = self.folder / os.urandom(8).hex()
        marker.touch()

        def look() -> tuple[str | None, bool]:
            try:
                return version("shelfcast"), marker.exists()
            except ImportError:
                return None, False

        for worker, (installed, sees_folder) in self.watched(lambda workers: self.client.run(look)).items():
            if installed != version("shelfcast"):
                raise ShelfcastError(
                    f"the Dask worker {worker} lacks Shelfcast {version('shelfcast')}. "
                    "Install it there, with its dask extra."
                )
            if not sees_folder:
                raise ShelfcastError(
                    f"the Dask worker {worker} cannot see {self.folder}. "
                    "Point --out at a folder that all machines mount."
                )


@contextmanager
def open_cluster(workspace: Workspace) -> Iterator[Cluster]:
    """Connects to the workspace's scheduler, or starts its local workers."""
    require("sklearn", "dask")
    dask, distributed = require("dask", "dask"), require("distributed", "dask")
    folder, compute = workspace.target / "partitions", workspace.compute
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    with ExitStack() as stack:
        stack.callback(shutil.rmtree, folder, ignore_errors=True)
        stack.enter_context(dask.config.set(QUIET | {"temporary-directory": str(folder)}))
        scheduler = compute.scheduler
        if compute.workers:
            scheduler = stack.enter_context(local_cluster(distributed, compute.workers))
        try:
            client = stack.enter_context(distributed.Client(scheduler))
        except (OSError, ValueError) as error:
            raise ShelfcastError(
                f"no Dask scheduler answers at {scheduler} ({error}). Check the address, or pass --workers instead."
            ) from error
        cluster = Cluster(client, folder, is_own=bool(compute.workers))
        cluster.check_workers()
        say(f"Using {counted(len(cluster.workers()), 'Dask worker')} at {client.scheduler.address}.")
        yield cluster


def local_cluster(distributed: Any, workers: int) -> Any:
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=max(1, thread_count() // workers),
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
        # LightGBM prints each handshake, whatever its verbosity, and the workers share our standard output.
        preload=["import os; os.dup2(os.open(os.devnull, os.O_WRONLY), 1)"],
    )
