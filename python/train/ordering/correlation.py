"""Learns how the errors of one forecast's periods go together, for slow and for fast sellers."""

from collections.abc import Sequence

import numpy as np

from train.models.rows import Array, Rows
from train.ordering.demand_paths import (
    DemandModel,
    Quantiles,
    demand_at,
    even_scores,
    knot_weights,
    mean_pace,
    with_tail,
)

# Forecasts times periods, from each source of errors. That tells a correlation to about 0.01 in each class.
LEARNING_CELLS = 100_000
LEARNING_PATHS = 64
# Errors with few pairs of periods lean on a correlation that is usual in retail.
USUAL_CORRELATION, USUAL_PAIRS = 0.15, 30
# Sellers are parted by pace into classes of equal size. A class differs from all by about 0.06, which is worth
# as much as 1 / 0.06 ** 2 pairs of its own.
PACE_CLASSES, SHARED_PAIRS = 6, 300
PERSISTENCES = np.linspace(1, 0.5, 51).tolist()
# A correlation above the persistence would be that of no possible paths.
MOST_OF_PERSISTENCE = 0.95


def learn_correlation(sources: Sequence[tuple[Rows, Quantiles]], are_whole: bool) -> DemandModel:
    """Each source is of forecasts by models that had not seen their demand."""
    periods = max(int(rows.horizon.max()) for rows, _ in sources)
    parts = [errors_by_forecast(rows, quantiles, periods, are_whole) for rows, quantiles in sources]
    error, strength, pace = map(np.concatenate, zip(*parts, strict=True))

    together, pairs = by_lag(error, strength)
    together, pairs = together + USUAL_CORRELATION * USUAL_PAIRS / len(pairs), pairs + USUAL_PAIRS / len(pairs)

    def misfit(persistence: float) -> float:
        fitted = best_correlation(together, pairs, persistence) * persistence ** np.arange(len(pairs))
        return float(pairs @ (together / pairs - fitted) ** 2)

    persistence = min(PERSISTENCES, key=misfit)
    edges = np.unique(np.quantile(pace, np.arange(1, PACE_CLASSES) / PACE_CLASSES))
    classes, shared = np.searchsorted(edges, pace), SHARED_PAIRS / pairs.sum()
    by_pace = []
    for number in range(len(edges) + 1):
        own_together, own_pairs = by_lag(error[classes == number], strength[classes == number])
        by_pace.append(best_correlation(own_together + shared * together, own_pairs + shared * pairs, persistence))
    return DemandModel(best_correlation(together, pairs, persistence), persistence, edges.tolist(), by_pace)


def errors_by_forecast(rows: Rows, quantiles: Quantiles, periods: int, are_whole: bool) -> tuple[Array, Array, Array]:
    """For a sample of the series and origins: what `normal_errors` gives by period, and the pace."""
    _, forecast = np.unique(rows.origin_key, return_inverse=True)
    count = int(forecast.max()) + 1
    kept = np.sort(np.random.default_rng(0).permutation(count)[: max(1, LEARNING_CELLS // periods)])
    chosen = np.flatnonzero(np.isin(forecast, kept))
    error, strength = np.zeros((2, len(kept), periods))
    place = np.searchsorted(kept, forecast[chosen]), rows.horizon[chosen] - 1
    error[place], strength[place] = normal_errors(rows.actual[chosen], quantiles(chosen), are_whole)
    return error, strength, mean_pace(rows.level[chosen], place[0], len(kept))


def by_lag(error: Array, strength: Array) -> tuple[Array, Array]:
    """For periods that are 1, 2, ... apart: the sum of their errors' products, and how many pairs that is worth."""
    lags = range(1, max(2, error.shape[1]))
    together, pairs = (np.array([np.sum(each[:, lag:] * each[:, :-lag]) for lag in lags]) for each in (error, strength))
    # Quantiles that were too narrow make errors larger, not more alike.
    return together * (strength.sum() / np.sum(error**2) if error.any() else 0), pairs


def best_correlation(together: Array, pairs: Array, persistence: float) -> float:
    shape = persistence ** np.arange(len(pairs))
    return float(np.clip(together @ shape / (pairs @ shape**2), 0, MOST_OF_PERSISTENCE * persistence))


def normal_errors(actual: Array, quantiles: Array, are_whole: bool) -> tuple[Array, Array]:
    """Each actual's normal score, and the variance that such a score has.

    A value that many paths share, such as 0, gets their mean score. That hides some of the correlation, and the
    variance says how much.
    """
    scores = even_scores(LEARNING_PATHS)
    demand = demand_at(with_tail(quantiles), knot_weights(scores))
    if are_whole:
        demand = np.rint(demand)
    lower, upper = (np.sum(compare(demand, actual[:, None]), axis=1) for compare in (np.less, np.less_equal))
    lower, upper = (lower - (lower == upper)).clip(0), (upper + (lower == upper)).clip(max=LEARNING_PATHS)
    running = np.concatenate([[0], scores.cumsum()])

    starts = np.diff(demand, axis=1, prepend=-1) != 0
    tie = starts.cumsum() - 1
    shared = np.bincount(tie, np.tile(scores, len(demand))) / np.bincount(tie)
    variance = np.mean(shared[tie].reshape(demand.shape) ** 2, axis=1)
    return np.where(variance > 1e-9, (running[upper] - running[lower]) / (upper - lower), 0), variance
