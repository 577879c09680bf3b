"""Quantiles around a forecast, calibrated on holdout errors.

Holdout rows are binned by their forecast. In each bin, the quantiles of actual over forecast are the
multipliers. Slow sellers thereby get a lower quantile of exactly zero, and fast ones a narrow band.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from train.models.distribution import Estimate
from train.models.marts import Feature
from train.models.rows import Array, Rows

MOST_BINS = 24
ROWS_PER_BIN = 150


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

    def error_size(self, rows: Rows, features: list[Feature], centre: Array) -> Array:
        return self.width(rows.horizon)

    def width(self, horizon: Array) -> Array:
        return np.asarray(self.widths)[np.minimum(horizon, len(self.widths)) - 1]

    def mean(self, centre: Array, error_size: Array) -> Array:
        """Plain boosting learns the wanted value itself."""
        return centre

    def units(self, estimate: Estimate) -> Array:
        return self.mean(estimate.centre, estimate.error_size) * estimate.multiplier * estimate.rows.open_part

    def published(self, estimate: Estimate) -> tuple[Array, dict[float, Array]]:
        units = self.units(estimate)
        return units, self.around(units, estimate.error_size)

    def with_levels(self, levels: Sequence[float], holdout: Estimate) -> "Calibration":
        return calibrate(holdout.rows.actual, self.units(holdout), holdout.rows.horizon, levels)

    def at_levels(self, estimate: Estimate) -> Array:
        _, quantiles = self.published(estimate)
        return np.column_stack(list(quantiles.values()))

    def quantiles(self, forecast: Array, horizon: Array) -> dict[float, Array]:
        return self.around(forecast, self.width(horizon))

    def around(self, forecast: Array, width: Array) -> dict[float, Array]:
        def at_forecast(per_bin: list[float]) -> Array:
            return np.interp(np.log(forecast.clip(1e-9)), np.log(self.centres), per_bin)

        median = at_forecast(self.medians)
        quantiles, floor = {}, np.zeros(len(forecast))
        for level, per_bin in zip(self.levels, self.multipliers, strict=True):
            multiplier = at_forecast(per_bin)
            # A chance of selling nothing stays one at every horizon.
            multiplier = np.where(multiplier > 0, median + (multiplier - median) * width, 0)
            units = forecast * multiplier
            # Demand in whole units has whole quantiles, and between 0 and 1 a fraction would cover nothing.
            quantiles[level] = floor = np.maximum(floor, np.where(units < 0.5, 0, units) if self.are_whole else units)
        return quantiles


def calibrate(actual: Array, forecast: Array, horizon: Array, levels: Sequence[float]) -> Calibration:
    levels, usable = sorted(levels), forecast > 1e-9
    if not usable.any():
        return Calibration(levels, [1.0], [[1.0]] * len(levels), [1.0], [1.0], are_whole=False)
    order = np.flatnonzero(usable)[np.argsort(forecast[usable], kind="stable")]
    actual, forecast, horizon = actual[order], forecast[order], horizon[order]
    ratio = actual / forecast
    bins = np.array_split(np.arange(len(order)), np.clip(len(order) // ROWS_PER_BIN, 1, MOST_BINS))

    centres, multipliers, error = [], [], np.empty(len(order))
    for members in bins:
        centres.append(float(np.median(forecast[members])))
        # Weibull positions hold their level on a new value, even with few errors to go by.
        multipliers.append(np.quantile(ratio[members], [0.5, *levels], method="weibull"))
        distance = np.abs(ratio[members] - multipliers[-1][0])
        distance = distance.clip(max=np.quantile(distance, 0.95))
        error[members] = distance / distance.mean() if distance.any() else 1
    medians, *per_level = np.transpose(multipliers).tolist()
    return Calibration(levels, centres, per_level, medians, widths(error, horizon), bool(np.all(actual % 1 == 0)))


def widths(error: Array, horizon: Array) -> list[float]:
    """A rising line through the errors by horizon. A line, because a weekday's luck is not the horizon's."""
    root = np.sqrt(horizon)
    slope = max(0.0, float(np.cov(root, error, bias=True)[0, 1] / root.var())) if np.ptp(horizon) else 0.0
    return (1 + slope * (np.sqrt(np.arange(1, horizon.max() + 1)) - root.mean())).clip(0.3).tolist()
