"""The mean and the quantiles around a robust forecast, from its errors on blocks of time that it had not seen.

A small model learns how large each row's error is likely to be. Errors in units of that spread have one shape for rows
whose forecast is equally many spreads above zero, so slow sellers get a lower quantile of zero and a long upper tail.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from train.models.distribution import Estimate
from train.models.link import ROBUST, Link
from train.models.marts import Feature
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.models.trees import lgb

# The errors are kept at every half percent.
GRID = np.linspace(0.005, 0.995, 199).round(3).tolist()
# On a log or root scale, the mean in units is that of these 25 evenly spaced quantiles, from 2% to 98%.
MEAN_LEVELS = GRID[3::8]
OWN_INPUTS = [Feature(name, "spread", "number", "each", name, False) for name in ("spread_centre", "spread_departure")]


@dataclass(frozen=True)
class Spread:
    booster: lgb.Booster
    transform: str
    noise_floor: float
    edges: list[float]
    """They part the bins, by the forecast over its spread."""
    mean_errors: list[float]
    """For each bin, in spreads. Empty where the metric wants the centre itself."""
    grid: list[float]
    errors: list[list[float]]
    """For each bin, the error in spreads at each level of the grid."""
    levels: list[float]
    are_whole: bool
    tree_share: float = 1.0
    """What the trees' sum counts for: a third, where the booster holds the trees of three folds."""

    def error_size(self, rows: Rows, features: list[Feature], centre: Array) -> Array:
        """Each row's spread: the likely size of its error, on the target scale."""
        names = [feature.name for feature in features]
        wanted = self.booster.feature_name()[: -len(OWN_INPUTS)]
        columns = rows.features[:, [names.index(name) for name in wanted]]
        inputs, unit = spread_inputs(rows, columns, centre, self.transform, self.noise_floor)
        trees = np.asarray(self.booster.predict(inputs, raw_score=True))
        return np.exp(self.tree_share * trees) * unit

    def mean(self, centre: Array, error_size: Array) -> Array:
        if not self.mean_errors:
            return centre
        if self.transform != "none":
            return np.mean([self.quantile(centre, error_size, level) for level in MEAN_LEVELS], axis=0)
        mean_error = np.asarray(self.mean_errors)[self.bins(centre, error_size)]
        return (centre + error_size * mean_error).clip(0)

    def published(self, estimate: Estimate) -> tuple[Array, dict[float, Array]]:
        factor = estimate.multiplier * estimate.rows.open_part
        quantiles = {}
        for level in self.levels:
            units = self.quantile(estimate.centre, estimate.error_size, level) * factor
            quantiles[level] = np.round(units) if self.are_whole else units
        return self.mean(estimate.centre, estimate.error_size) * factor, quantiles

    def with_levels(self, levels: Sequence[float], holdout: Estimate) -> "Spread":
        """The grid holds every level already, from the errors of all blocks."""
        return replace(self, levels=list(levels))

    def at_levels(self, estimate: Estimate) -> Array:
        by_level = self.quantile(estimate.centre, estimate.error_size, np.array(self.levels)[:, None])
        return (by_level * estimate.multiplier * estimate.rows.open_part).T

    def quantile(self, centre: Array, error_size: Array, level: float | Array) -> Array:
        """Of demand in a period that is fully open. Levels of shape (levels, 1) give the shape (levels, rows)."""
        scale, errors, bins = SCALES[self.transform], np.asarray(self.errors), self.bins(centre, error_size)
        position = np.interp(level, self.grid, np.arange(len(self.grid)))
        below = np.minimum(position, len(self.grid) - 2).astype(int)
        lower, upper = errors[bins, below], errors[bins, below + 1]
        error = lower + (position - below) * (upper - lower)
        return scale.to_units((scale.from_units(centre) + error_size * error).clip(0))

    def bins(self, centre: Array, error_size: Array) -> Array:
        return np.searchsorted(self.edges, SCALES[self.transform].from_units(centre) / error_size)


def spread_inputs(
    rows: Rows, features: Array, centre: Array, transform: str, noise_floor: float
) -> tuple[Array, Array]:
    """The spread model's columns, and the unit of what it learns."""
    link, scale = Link(ROBUST, transform, anchor=True), SCALES[transform]
    step, scaled = link.step(rows), scale.from_units(centre)
    relative_centre, departure = scaled / step, (scaled - link.offset(rows)) / step
    inputs = np.column_stack([features, relative_centre, departure]).astype(np.float32)
    return inputs, step if transform == "log1p" else step * (rows.noise + noise_floor)
