"""The distribution of a slow seller that sells in ones and twos: the counts that rows with a like forecast had.

Errors in spreads would blur those counts. One unit is seven spreads to a series that sells it every tenth day, and so
would become three units to a series that sells it every third.
"""

from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from train.models.rows import Array, Rows

# From this mean on, a unit is small enough beside the spread for errors in spreads to serve.
HIGHEST_MEAN = 2.0
# A series whose sales are larger than this on average sells in lumps, whose size only its spread knows.
LARGEST_SALE = 2.5
# A bin needs this many distinct labels to show a count that comes once in fifty periods.
LABELS_PER_BIN, MOST_BINS = 100, 16


class SlowCounts(TypedDict):
    edges: list[float]
    """They part the bins, by the forecast."""
    counts: list[list[float]]
    """For each bin, the units sold at each level of the grid."""


def sells_singly(rows: Rows, centre: Array) -> Array:
    selling_share = 1 - rows.zero_share
    return (centre < HIGHEST_MEAN) & (rows.level < LARGEST_SALE * selling_share)


def fit_counts(actual: Array, unseen: Array, labels_per_row: float, grid: Sequence[float]) -> SlowCounts | None:
    """From the rows that sell singly. None if they are too few."""
    count = min(MOST_BINS, int(len(actual) * labels_per_row / LABELS_PER_BIN))
    if not count:
        return None
    edges = np.unique(np.quantile(unseen, np.arange(1, count) / count, method="lower"))
    edges = edges[edges < unseen.max()]
    bins = np.searchsorted(edges, unseen)
    counts = [np.quantile(actual[bins == number], grid).tolist() for number in range(len(edges) + 1)]
    return {"edges": edges.tolist(), "counts": counts}
