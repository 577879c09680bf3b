"""How far the whole shop's forecasts have missed, over a period and over a run of periods."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from train.models.rows import Array, Rows, ratio

# Errors are measured by the size that this share of them stay within, so that a few wild ones widen no range.
MEASURED_SHARE = 0.8
DEVIATIONS_TO_THAT_SHARE = NormalDist().inv_cdf((1 + MEASURED_SHARE) / 2)
# A run of periods is judged by this many past runs, if there are as many: those that lay about as far ahead.
ENOUGH_RUNS = 400
# Until long runs have been seen, half of what is shared in a period is taken to last. That counts as three such runs.
ASSUMED_LASTING_SHARE, ASSUMED_RUNS = 0.5, 3


@dataclass(frozen=True)
class ShopErrors:
    """What the shop sold, beside forecasts that had not seen it. Each has a row for each origin, and a column for each
    horizon. Both are 0 where demand is unknown."""

    actual: list[list[float]]
    forecast: list[list[float]]
    period_count: int
    """The distinct periods among them."""

    @classmethod
    def of(cls, rows: Rows, forecast: Array) -> "ShopErrors":
        origins, position = np.unique(rows.origin, return_inverse=True)
        laid_out = np.zeros((2, len(origins), rows.horizon.max()))
        laid_out[:, position, rows.horizon - 1] = rows.actual, forecast
        return cls(laid_out[0].tolist(), laid_out[1].tolist(), len(np.unique(rows.period)))

    def shared_variances(self, first: Array, length: Array, own: Array) -> Array:
        """For each run of `length` periods from horizon `first`: its variance beyond `own`, which the series' own
        errors explain. Both are shares of the run's forecast squared. At least one run is of a single period."""
        if not self.period_count:
            return np.zeros(len(first))
        sums = np.pad(np.cumsum([self.actual, self.forecast], axis=2), ((0, 0), (0, 0), (1, 0)))
        variances, own_in_period = [], np.median(own[length == 1])
        for start, periods, own_in_run in zip(first.tolist(), length.tolist(), own.tolist(), strict=True):
            in_middle = max(0, measured_variance(sums, start + periods // 2, 1) - own_in_period)
            assumed = in_middle * (ASSUMED_LASTING_SHARE + (1 - ASSUMED_LASTING_SHARE) / periods)
            runs = self.period_count // periods if periods < sums.shape[2] else 0
            measured = measured_variance(sums, start, periods) - own_in_run
            variances.append((runs * measured + ASSUMED_RUNS * assumed) / (runs + ASSUMED_RUNS))
        return np.array(variances).clip(0)


def measured_variance(sums: Array, first: int, length: int) -> float:
    """`sums` holds the running sums of actual and forecast, in the shape (2, origins, 1 + horizons)."""
    runs = sums[:, :, length:] - sums[:, :, :-length]
    distance = np.abs(np.arange(1, runs.shape[2] + 1) - first)
    nearest = np.argsort(distance, kind="stable")[: 1 + ENOUGH_RUNS // runs.shape[1]]
    actual, forecast = runs[:, :, nearest].reshape(2, -1)
    return usual(ratio(actual - forecast, forecast) ** 2, forecast) / DEVIATIONS_TO_THAT_SHARE**2


def usual(values: Array, weights: Array) -> float:
    """The value that the measured share of the weight stays within, or 0 where there is none."""
    values, weights = values[weights > 0], weights[weights > 0]
    if not len(values):
        return 0.0
    order = np.argsort(values)
    share_within = np.cumsum(weights[order]) / weights.sum()
    return float(values[order][np.searchsorted(share_within, MEASURED_SHARE)])
