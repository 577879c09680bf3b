"""Quantiles around a forecast, calibrated on holdout errors.

Holdout rows are binned by their forecast. In each bin, the quantiles of actual over forecast are the
multipliers. Slow sellers thereby get a lower quantile of exactly zero, and fast ones a narrow band. Where the
forecast is a mean, the multipliers are scaled to average 1, so that the quantiles describe the same distribution.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from train.models.distribution import Estimate
from train.models.lone_errors import are_lone
from train.models.marts import Feature
from train.models.rows import Array, Rows

MOST_BINS = 24
ROWS_PER_BIN = 150
# A bin may hold only a few series, so its errors are compared with those of this many bins on either side too.
NEAR_BINS = 2


@dataclass(frozen=True)
class Calibration:
    levels: list[float]
    centres: list[float]
    """The median forecast of each bin."""
    multipliers: list[list[float]]
    """For each level, one per bin."""
    medians: list[float]
    widths: list[float]
    """For each horizon from 1, the size of its errors against the average. It never falls."""
    are_whole: bool
    means: list[float] = field(default_factory=list)
    """The mean multiplier of each bin. Empty where the forecast is no mean."""
    selling_shares: list[float] = field(default_factory=list)
    """The share of each bin's multipliers that are above zero."""

    @property
    def is_mean(self) -> bool:
        return bool(self.means)

    def error_size(self, rows: Rows, features: list[Feature], centre: Array) -> Array:
        return self.width(rows.horizon)

    def width(self, horizon: Array) -> Array:
        return np.asarray(self.widths)[np.minimum(horizon, len(self.widths)) - 1]

    def mean(self, centre: Array, error_size: Array) -> Array:
        """Plain boosting learns the wanted value itself."""
        return centre

    def units(self, estimate: Estimate) -> Array:
        return self.mean(estimate.centre, estimate.error_size) * estimate.factor

    def published(self, estimate: Estimate) -> tuple[Array, dict[float, Array]]:
        return estimate.expected(self), self.by_level(self.at_levels(estimate).T)

    def with_levels(self, levels: Sequence[float], holdout: Estimate) -> "Calibration":
        rows = holdout.rows
        return calibrate(rows.actual, self.units(holdout), rows.horizon, rows.series_id, levels, self.is_mean)

    def at_levels(self, estimate: Estimate) -> Array:
        scaled = self.around(self.units(estimate), estimate.error_size)
        return estimate.with_added(scaled, self.levels, self.are_whole).T

    def quantiles(self, forecast: Array, horizon: Array) -> dict[float, Array]:
        return self.by_level(self.around(forecast, self.width(horizon)))

    def by_level(self, quantiles: Array) -> dict[float, Array]:
        # Demand in whole units has whole quantiles, and between 0 and 1 a fraction would cover nothing.
        if self.are_whole:
            quantiles = np.where(quantiles < 0.5, 0, quantiles)
        return dict(zip(self.levels, quantiles, strict=True))

    def around(self, forecast: Array, width: Array) -> Array:
        """The quantiles, of shape (levels, rows)."""

        def at_forecast(per_bin: list[float]) -> Array:
            return np.interp(np.log(forecast.clip(1e-9)), np.log(self.centres), per_bin)

        median, multipliers = at_forecast(self.medians), np.array([at_forecast(each) for each in self.multipliers])
        # A chance of selling nothing stays one at every horizon.
        multipliers = np.where(multipliers > 0, median + (multipliers - median) * width, 0).clip(0)
        if self.is_mean:
            mean = at_forecast(self.means) * width + at_forecast(self.selling_shares) * median * (1 - width)
            multipliers = np.divide(multipliers, mean, out=np.zeros(multipliers.shape), where=mean > 0)
        return np.maximum.accumulate(forecast * multipliers, axis=0)


def calibrate(
    actual: Array, forecast: Array, horizon: Array, series_id: Array, levels: Sequence[float], is_mean: bool = False
) -> Calibration:
    """With `is_mean`, the quantiles are those of a distribution whose mean is the forecast."""
    levels, usable = sorted(levels), forecast > 1e-9
    if not usable.any():
        return Calibration(levels, [1.0], [[1.0]] * len(levels), [1.0], [1.0], are_whole=False)
    order = np.flatnonzero(usable)[np.argsort(forecast[usable], kind="stable")]
    actual, forecast, horizon, series_id = actual[order], forecast[order], horizon[order], series_id[order]
    bins = np.array_split(np.arange(len(order)), np.clip(len(order) // ROWS_PER_BIN, 1, MOST_BINS))

    centres, multipliers, means, selling_shares, error = [], [], [], [], np.ones(len(order))
    for members in without_lone(actual / forecast, series_id, bins):
        ratio = actual[members] / forecast[members]
        centres.append(float(np.median(forecast[members])))
        # Weibull positions hold their level on a new value, even with few errors to go by.
        multipliers.append(np.quantile(ratio, [0.5, *levels], method="weibull"))
        means.append(float(ratio.mean()))
        selling_shares.append(float(np.mean(ratio > 0)))
        distance = np.abs(ratio - multipliers[-1][0])
        distance = distance.clip(max=np.quantile(distance, 0.95))
        error[members] = distance / distance.mean() if distance.any() else 1
    medians, *per_level = np.transpose(multipliers).tolist()
    are_whole = bool(np.all(actual % 1 == 0))
    calibration = Calibration(levels, centres, per_level, medians, widths(error, horizon), are_whole)
    return replace(calibration, means=means, selling_shares=selling_shares) if is_mean else calibration


def without_lone(ratio: Array, series_id: Array, bins: list[Array]) -> list[Array]:
    """Each bin's members but those with a lone error. A bin that holds nothing else goes."""
    kept = []
    for number, members in enumerate(bins):
        near = np.concatenate(bins[max(0, number - NEAR_BINS) : number + NEAR_BINS + 1])
        kept.append(np.setdiff1d(members, near[are_lone(ratio[near], series_id[near])]))
    return [members for members in kept if len(members)]


def widths(error: Array, horizon: Array) -> list[float]:
    """A rising line through the errors by horizon. A line, because a weekday's luck is not the horizon's."""
    root = np.sqrt(horizon)
    slope = max(0.0, float(np.cov(root, error, bias=True)[0, 1] / root.var())) if np.ptp(horizon) else 0.0
    return (1 + slope * (np.sqrt(np.arange(1, horizon.max() + 1)) - root.mean())).clip(0.3).tolist()
