"""How the most used features move together. A run stores this, because the report does not read the marts."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from train.models.marts import Marts
from train.store.runs import Run
from train.store.tables import table_of

FEATURES = 13
SAMPLE_ROWS = 5000


def correlation_table(marts: Marts, run: Run) -> pa.Table:
    importance = pq.read_table(run.tables["feature_importance"]).group_by("feature").aggregate([("gain_share", "sum")])
    numeric = {feature.name: feature for feature in marts.features if feature.type == "number"}
    ranked = importance.sort_by([("gain_share_sum", "descending"), ("feature", "ascending")])["feature"].to_pylist()
    chosen = [numeric[name] for name in ranked if name in numeric][:FEATURES] or list(numeric.values())[:FEATURES]
    rows = replace(marts.here(), features=chosen).training_rows(
        marts.settings.trained_horizons, marts.warehouse.cutoff, at_most=SAMPLE_ROWS
    )
    columns = {"actual": rows.actual} | {feature.name: rows.features[:, i] for i, feature in enumerate(chosen)}
    pairs = [(a, b, rank_correlation(columns[a], columns[b])) for a in columns for b in columns]
    return table_of(pairs, feature=pa.string(), other_feature=pa.string(), correlation=pa.float64())


def rank_correlation(first: np.ndarray, second: np.ndarray) -> float | None:
    """Spearman's, over the rows where both are known."""
    known = np.isfinite(first) & np.isfinite(second)
    if known.sum() < 3 or not np.ptp(first[known]) or not np.ptp(second[known]):
        return None
    return float(np.corrcoef(ranks(first[known]), ranks(second[known]))[0, 1])


def ranks(values: np.ndarray) -> np.ndarray:
    """Ties share their mean rank. scipy.stats has this too, and takes a second to import."""
    _, position, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - counts / 2)[position]
