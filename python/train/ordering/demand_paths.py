"""Possible paths of demand. Each period keeps its own quantiles, and a Gaussian copula ties the periods together."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import ndtr, ndtri

from train.models.rows import Array, Rows

# Quantiles are taken at these normal scores. Paths run straight between them, and on below the lowest.
KNOTS = np.linspace(-2.5, 2.5, 26)
LEVELS: list[float] = ndtr(KNOTS).tolist()
# Above the highest, they run straight through one more knot, which is set so that they have the forecast's mean.
KNOT_GAP = KNOTS[1] - KNOTS[0]
# Multiples of the golden ratio have fractions that fill the range from 0 to 1 evenly, however few are taken.
GOLDEN_RATIO = (1 + 5**0.5) / 2

Quantiles = Callable[[Array], Array]
"""For positions among some rows, their demand at each of LEVELS."""


@dataclass(frozen=True)
class DemandModel:
    correlation: float
    """Between the errors of neighbouring periods."""
    persistence: float
    """The share of that correlation that is left with each further period between them."""
    pace_edges: list[float] = field(default_factory=list)
    """They part slower from faster sellers, by recent demand in a period."""
    pace_correlations: list[float] = field(default_factory=list)
    """The correlation in each of those classes. Without them, all series have the one above."""

    def of_class(self, number: int) -> "DemandModel":
        return replace(self, correlation=self.pace_correlations[number]) if self.pace_correlations else self

    def scores(self, periods: int, paths: int) -> Array:
        """Normal scores by period and path. Series share them, so that no order depends on another series."""
        # Imported here, because it takes long to load. Random paths would push every series' order the same way.
        from scipy.stats.qmc import Sobol

        noise = ndtri(Sobol(periods, seed=0).random(paths).T.clip(1e-9, 1 - 1e-9))
        if paths >= 2 * periods:
            noise -= noise.mean(axis=1, keepdims=True)
            noise = np.linalg.solve(np.linalg.cholesky(noise @ noise.T), noise)
        apart = np.abs(np.subtract.outer(np.arange(periods), np.arange(periods)))
        wanted = np.where(apart == 0, 1, self.correlation * self.persistence ** (apart - 1).clip(0))
        ranks = (np.linalg.cholesky(wanted) @ noise).argsort(axis=1).argsort(axis=1)
        return even_scores(paths)[ranks]


@dataclass(frozen=True)
class Outlook:
    """A forecast from one origin, with its uncertainty."""

    rows: Rows
    """Sorted by series and horizon. A period without a row has no demand."""
    quantiles: Quantiles
    model: DemandModel
    means: Array | None = None
    """Each row's expected demand, where the forecast is that."""

    def paths(self, positions: Array, sample: "Sample", is_whole: Array | bool) -> Array:
        """Demand by period, series and path. `positions` is by period and series, and -1 where there is no row."""
        has_row = positions >= 0
        quantiles = np.zeros((*positions.shape, len(KNOTS)), np.float32)
        quantiles[has_row] = self.quantiles(positions[has_row])
        means = None if self.means is None else np.where(has_row, self.means[positions], 0)
        demand = demand_at(with_tail(quantiles, means, sample.weights[0].mean(axis=1)), sample.weights)
        is_rounded = np.reshape(is_whole, (-1, 1))
        np.add(demand, sample.rounding[:, None], out=demand, where=is_rounded)
        return np.floor(demand, out=demand, where=is_rounded)


@dataclass(frozen=True)
class Sample:
    """The chance in each path, which series share."""

    weights: Array
    """By period, knot and path."""
    rounding: Array
    """By period and path, what is added before a fraction is dropped. So 0.2 is 1 in a fifth of the paths."""

    @classmethod
    def of(cls, scores: Array) -> "Sample":
        """`scores` is by period and path."""
        ranks = scores.argsort(axis=1).argsort(axis=1)
        fractions = (ranks + np.arange(scores.size, step=scores.shape[1])[:, None]) * GOLDEN_RATIO % 1
        return cls(knot_weights(scores), fractions.astype(np.float32))

    def __getitem__(self, periods: slice) -> "Sample":
        return Sample(self.weights[periods], self.rounding[periods])


def even_scores(count: int) -> Array:
    return ndtri((np.arange(count) + 0.5) / count)


def knot_weights(scores: Array) -> Array:
    """What `with_tail` gives, times these, gives demand at the scores. The knots are the last axis but one."""
    position = (scores[..., None, :] - KNOTS[0]) / KNOT_GAP
    below, knot = np.floor(position).clip(0, len(KNOTS) - 1), np.arange(len(KNOTS) + 1)[:, None]
    return ((knot == below) * (below + 1 - position) + (knot == below + 1) * (position - below)).astype(np.float32)


def with_tail(quantiles: Array, means: Array | None = None, knot_shares: Array | None = None) -> Array:
    """The quantiles, whose last axis is the knots, and one more knot for the paths above them.

    That tail is at least as steep as the upper half of the quantiles. It takes whatever the paths would lack of the
    means, and paths that would exceed theirs are scaled down. `knot_shares` is each knot's weight in the paths' mean.
    """
    middle = len(KNOTS) // 2
    usual_rise = (quantiles[..., -1] - quantiles[..., middle]) / (len(KNOTS) - 1 - middle)
    knots = np.concatenate([quantiles, (quantiles[..., -1] + usual_rise)[..., None]], axis=-1)
    if means is None or knot_shares is None:
        return knots
    path_means = knots @ knot_shares
    knots[..., -1] += (means - path_means).clip(0) / knot_shares[-1]
    return knots * np.divide(means, path_means, out=np.ones(means.shape), where=path_means > means)[..., None]


def demand_at(knots: Array, weights: Array) -> Array:
    demand = knots.astype(np.float32, copy=False) @ weights
    return np.maximum(demand, 0, out=demand)


def mean_pace(level: Array, group: Array, count: int) -> Array:
    """The recent demand in a period, for each group of rows."""
    return np.bincount(group, np.nan_to_num(level), count) / np.bincount(group, minlength=count).clip(1)


def quantile(paths: Array, level: Array) -> Array:
    """For each series, the least value that its own share of the paths does not exceed."""
    position = (np.ceil(level * paths.shape[1] - 1e-9).astype(int) - 1).clip(0)
    return np.sort(paths, axis=1)[np.arange(len(paths)), position].astype(float)
