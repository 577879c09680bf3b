"""Marts whose rows go to the workers as Parquet files, and never through this process."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar

import pyarrow.parquet as pq

from train.distributed.cluster import Cluster
from train.models.marts import BATCH_ROWS, ROW_ORDER, Marts
from train.models.rows import Rows
from train.sql import literal, parquet

Result = TypeVar("Result")
# Every part gets a fair sample of series and periods: LightGBM bins each feature on one worker's rows.
ROW_HASH = "hash(series_id, origin, target_horizon)"
STOPPING_ROWS = 250_000


@dataclass(frozen=True)
class Partitions:
    """Rows on disk, in a folder for each part that has any."""

    marts: "ClusterMarts"
    folders: list[Path]
    row_count: int

    def __len__(self) -> int:
        return self.row_count

    def held_out(self, origin: int) -> Path:
        """A file with the rows from this origin on, or a sample of them, for every worker to stop early on."""
        path = self.marts.cluster.folder / "held_out.parquet"
        rows = parquet(*(file for folder in self.folders for file in folder.iterdir()))
        self.marts.warehouse.connection.execute(
            f"copy (from {rows} where origin >= {origin} order by {ROW_HASH} limit {STOPPING_ROWS}) to {literal(path)}"
        )
        return path


@dataclass(frozen=True)
class ClusterMarts(Marts):
    cluster: Cluster = field(kw_only=True)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker gets what turns a table into rows, without the connections."""
        return Marts, (SimpleNamespace(settings=self.warehouse.settings), self.settings, self.features, self.mart)

    def here(self) -> Marts:
        return Marts(self.warehouse, self.settings, self.features, self.mart)

    def sorted_rows(self, where: str, as_labels: bool = False) -> Partitions:  # type: ignore[override]
        return self.export(self.query(where, as_labels), len(self.cluster.workers()))

    def map_batches(
        self, function: Callable[[Rows], Result], origins: Sequence[int], horizons: Sequence[int], until: int | None
    ) -> Iterator[Result]:
        def map_part(folder: Path) -> list[Result]:
            batches = (b for file in sorted(folder.iterdir()) for b in pq.ParquetFile(file).iter_batches(BATCH_ROWS))
            return [function(self.batch_as_rows(batch)) for batch in batches]

        client = self.cluster.client
        parts = self.export(self.forecast_query(origins, horizons, until), sum(self.cluster.workers().values()))
        for results in self.cluster.watched(lambda _: client.gather(client.map(map_part, parts.folders, pure=False))):
            yield from results

    def export(self, query: str, part_count: int) -> Partitions:
        """Writes rows of the mart over the last ones written, so that the disk holds one horizon at a time."""
        folder = self.cluster.folder / "rows"
        shutil.rmtree(folder, ignore_errors=True)
        ((row_count,),) = self.warehouse.rows(
            f"""copy (select *, {ROW_HASH} % {part_count} as part from ({query}))
            to {literal(folder)} (format parquet, partition_by (part))"""
        )
        return Partitions(self, sorted(folder.glob("part=*")), row_count)


def read_rows(marts: Marts, path: Path) -> Rows:
    """A file or folder of rows, in a fixed order: row order changes a bagged model."""
    return marts.as_rows(pq.read_table(path, partitioning=None).sort_by(ROW_ORDER))
