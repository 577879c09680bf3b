"""Ranges for any sum of forecasts. Quantiles do not add up, but variances do, once it is known what errors share.

A sum's variance has three parts: each series' own, what all series of the shop share, and what those of one group
share beyond that. The last two are shares of the forecasts, so they do not cancel in a large sum as the first does.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import gammaincinv, ndtri

from train.models.rows import Array, ratio
from train.models.totals.errors import DEVIATIONS_TO_THAT_SHARE, ShopErrors, usual

# Until series have shown otherwise, this share of their squared error lasts from period to period.
# That counts as much as three series.
ASSUMED_LASTING_SHARE, ASSUMED_SERIES = 0.2, 3
# A few tiny groups can miss by many times their forecast. No group is taken to share more than a whole one.
MOST_SHARED_VARIANCE = 1.0


@dataclass(frozen=True)
class Grid:
    """Forecasts from one origin. Arrays have the shape (series, horizons), and are 0 where there is no forecast."""

    series_id: Array
    """Sorted, one for each row of the others."""
    units: Array
    quantiles: dict[float, Array]
    actual: Array
    added: Array | float = 0.0
    """The units that overrides added. They are expected demand under any metric."""

    @classmethod
    def of(
        cls,
        series_id: Array,
        horizon: Array,
        units: Array,
        quantiles: dict[float, Array],
        actual: Array,
        added: Array | None = None,
    ) -> "Grid":
        series, position = np.unique(series_id, return_inverse=True)

        def laid_out(values: Array) -> Array:
            grid = np.zeros((len(series), horizon.max(initial=1)), order="F")
            grid[position, horizon - 1] = np.nan_to_num(values)
            return grid

        by_level = {level: laid_out(values) for level, values in quantiles.items()}
        return cls(series, laid_out(units), by_level, laid_out(actual), 0.0 if added is None else laid_out(added))

    def times(self, prices: Array) -> "Grid":
        quantiles = {level: units * prices for level, units in self.quantiles.items()}
        return Grid(self.series_id, self.units * prices, quantiles, self.actual * prices, self.added * prices)


@dataclass(frozen=True)
class Spans:
    """Runs of horizons, each from its first to its last."""

    first: Array
    last: Array

    @property
    def length(self) -> Array:
        return self.last - self.first + 1

    def sums(self, values: Array) -> Array:
        """From the shape (series, horizons) to (series, spans)."""
        horizons = np.arange(1, values.shape[1] + 1)[:, None]
        # In column order, which `group_sums` reads fastest.
        return (((self.first <= horizons) & (horizons <= self.last)).T @ values.T).T


@dataclass(frozen=True)
class Cells:
    """Each series in each span, in the shape (series, spans)."""

    units: Array
    variance: Array


def group_sums(group: Array, values: Array) -> Array:
    """From the shape (series, spans) to (groups, spans). `group` numbers each series' group from 0."""
    return np.column_stack([np.bincount(group, column) for column in values.T])


@dataclass(frozen=True)
class TotalRanges:
    holdout: Grid
    shop_errors: ShopErrors | None
    """Those of the shop as a series of its own. Without them, the holdout's sum tells them."""
    is_mean: bool
    """Otherwise the forecasts do not add up to demand, and the ranges lie around what they did add up to."""

    @cached_property
    def to_mean(self) -> float:
        forecast = self.holdout.units.sum()
        return 1.0 if self.is_mean or not forecast else float(self.holdout.actual.sum() / forecast)

    def deviations(self, grid: Grid) -> Array:
        """Each forecast's standard deviation: that of a normal distribution with the same outer quantiles."""
        if len(grid.quantiles) > 1:
            low, high = min(grid.quantiles), max(grid.quantiles)
            return (grid.quantiles[high] - grid.quantiles[low]) / (ndtri(high) - ndtri(low))
        # One quantile shows no width, so the variance grows with the forecast as it did in the holdout.
        squared_errors = np.sum((self.holdout.actual - self.holdout.units) ** 2)
        return np.sqrt(grid.units * squared_errors / (self.holdout.units.sum() or 1))

    @cached_property
    def lasting_share(self) -> float:
        """How much of a series' own squared error lasts through the horizon, going by the holdout's sums."""
        deviations, errors = self.deviations(self.holdout), self.holdout.actual - self.holdout.units * self.to_mean
        if_none, if_all = np.sum(deviations**2, axis=1), np.sum(deviations, axis=1) ** 2
        telling = np.count_nonzero(deviations, axis=1) > 1
        needed = (errors.sum(axis=1) / DEVIATIONS_TO_THAT_SHARE) ** 2
        shares = (needed - if_none)[telling] / (if_all - if_none)[telling]
        measured = np.clip(usual(shares, np.ones(len(shares))), 0, 1)
        return float((len(shares) * measured + ASSUMED_SERIES * ASSUMED_LASTING_SHARE) / (len(shares) + ASSUMED_SERIES))

    def cells(self, grid: Grid, spans: Spans) -> Cells:
        deviations, lasting = self.deviations(grid), self.lasting_share
        variance = (1 - lasting) * spans.sums(deviations**2) + lasting * spans.sums(deviations) ** 2
        return Cells(spans.sums((grid.units - grid.added) * self.to_mean + grid.added), variance)

    def shared_by_shop(self, cells: Cells, spans: Spans) -> Array:
        """For each span: the shop's relative variance, less what its series' own errors explain."""
        holdout = self.holdout
        summed = [holdout.actual.sum(axis=0).tolist()], [(holdout.units.sum(axis=0) * self.to_mean).tolist()]
        errors = self.shop_errors or ShopErrors(*summed, int(holdout.units.any(axis=0).sum()))
        own = ratio(cells.variance.sum(axis=0), cells.units.sum(axis=0) ** 2)
        return errors.shared_variances(spans.first, spans.length, own)

    @cached_property
    def tested(self) -> tuple[Cells, Array]:
        """The holdout in each period and, last, over all of them, with its errors once the shop's are taken out."""
        horizons = np.arange(1, self.holdout.units.shape[1] + 1)
        spans = Spans(np.append(horizons, 1), np.append(horizons, horizons[-1]))
        cells, actual = self.cells(self.holdout, spans), spans.sums(self.holdout.actual)
        cells = replace(cells, units=cells.units * ratio(actual.sum(axis=0), cells.units.sum(axis=0)))
        return cells, actual - cells.units

    def shared_within(self, tested_group: Array, spans: Spans) -> Array:
        """For each span: the relative variance that the members of such groups shared in the holdout."""
        if not len(tested_group):
            return np.zeros(len(spans.first))
        cells, errors = self.tested
        units, own, error = (group_sums(tested_group, values) for values in (cells.units, cells.variance, errors))
        beyond_own = ratio((error / DEVIATIONS_TO_THAT_SHARE) ** 2 - own, units**2)
        # Large groups tell more, but a few of them must not speak for all.
        weights = np.sqrt(units)
        in_period = np.clip(usual(beyond_own[:, :-1], weights[:, :-1]), 0, MOST_SHARED_VARIANCE)
        throughout = np.clip(usual(beyond_own[:, -1], weights[:, -1]), 0, MOST_SHARED_VARIANCE)
        # What does not last throughout cancels as the span grows.
        longest = units.shape[1] - 1
        passing = ((1 / spans.length - 1 / longest) / ((1 - 1 / longest) or 1)).clip(0)
        return throughout + (in_period - throughout) * passing


def group_quantiles(cells: Cells, group: Array, shared: Array, levels: Sequence[float], wanted: Array) -> list[Array]:
    """For each level, in the shape (groups, spans), and 0 where not `wanted`. A sum follows a gamma distribution,
    which is never negative, and leans to the right as far as it is uncertain."""
    mean, own, squares = (group_sums(group, values) for values in (cells.units, cells.variance, cells.units**2))
    # Each pair of members adds what it shares, so a group of one has only its own variance.
    variance = own + shared * (mean**2 - squares).clip(0)
    uncertain = wanted & (mean > 0) & (variance > 0)
    scale = variance[uncertain] / mean[uncertain]
    quantiles = [np.where(wanted, mean, 0) for _ in levels]
    for level, quantile in zip(levels, quantiles, strict=True):
        quantile[uncertain] = scale * gammaincinv(mean[uncertain] / scale, level)
    return quantiles
