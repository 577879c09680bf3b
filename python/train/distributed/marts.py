"""The way in: moves a job's marts onto a cluster."""

from collections.abc import Iterator
from contextlib import contextmanager

from train.build.workspace import Workspace
from train.distributed.cluster import open_cluster
from train.distributed.partitions import ClusterMarts, Partitions
from train.errors import ShelfcastError
from train.models.default.method import fit_folds
from train.models.marts import Marts
from train.models.plain.booster import fit_model

STRATEGIES = ("direct", "pooled", "total", "recursive")


@contextmanager
def on_cluster(workspace: Workspace, marts: Marts) -> Iterator[Marts]:
    for name in marts.settings.strategies:
        if name not in STRATEGIES:
            raise ShelfcastError(
                f'the strategy "{name}" cannot run on Dask. Choose from {", ".join(STRATEGIES)}, '
                "or leave out --workers and --scheduler."
            )
    with open_cluster(workspace) as cluster:
        # It imports Dask, which is known to be there only now.
        from train.distributed.boosting import fit_folds_on_workers, fit_on_workers

        fit_model.register(Partitions, fit_on_workers)
        fit_folds.register(ClusterMarts, fit_folds_on_workers)
        yield ClusterMarts(marts.warehouse, marts.settings, marts.features, cluster=cluster)
