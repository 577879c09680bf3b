"""Finds the known columns that only drift."""

import numpy as np

from train.models.marts import Feature
from train.models.rows import Array, Rows

# A number drifts if its usual step from one period to the next is under this share of its spread within a series.
LARGEST_DRIFT = 0.2


def telling_features(rows: Rows, features: list[Feature]) -> list[Feature]:
    """Leaves out the value of a known number that only drifts, such as a price index. It would tell the trees the date.

    How far it lies from its usual value, and the series' response to that, stay.
    """
    columns = {feature.name: rows.features[:, position] for position, feature in enumerate(features)}
    known = [f.name for f in features if f.family == "known" and f.type == "number" and f"{f.name}_before" in columns]
    drifting = [name for name in known if only_drifts(columns[name], columns[f"{name}_before"], rows.series_id)]
    left_out = {name + ending for name in drifting for ending in ("", "_before", "_after")}
    return [feature for feature in features if feature.name not in left_out]


def only_drifts(value: Array, before: Array, series_id: Array) -> bool:
    """`before` is each row's value one period earlier."""
    given = np.isfinite(value + before)
    if not given.any():
        return False
    value, before = value[given], before[given]
    _, series = np.unique(series_id[given], return_inverse=True)
    series_mean = np.bincount(series, value) / np.bincount(series)
    squared_step = np.mean((value - before) ** 2)
    variance = np.mean((value - series_mean[series]) ** 2)
    return bool(squared_step < LARGEST_DRIFT**2 * variance)
