"""The mean and the quantiles around a robust forecast, from its errors on blocks of time that it had not seen.

A small model learns how large each row's error is likely to be. Errors in units of that spread have one shape for rows
whose forecast is equally many spreads above zero, so slow sellers get a lower quantile of zero and a long upper tail.
The mean is settled first, and that shape is then placed so that it has this mean.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from train.models.default.slow_counts import SlowCounts, sells_singly
from train.models.distribution import SLICES, Estimate
from train.models.link import ROBUST, Link
from train.models.marts import Feature
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.models.trees import lgb

# The errors are kept at every half percent, and more closely in the tails, which hold a slow seller's sales.
GRID = [0.001, 0.002, 0.003, *np.linspace(0.005, 0.995, 199).round(3).tolist(), 0.997, 0.998, 0.999]
# On a log or root scale, the mean in units is added up from the middles of these slices, which narrow at the top.
SLICE_ENDS = np.array([*np.linspace(0, 0.9, 19), 0.93, 0.96, 0.98, 0.99, 0.996, 1])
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
    slow_counts: SlowCounts | None = None
    """They stand in for the errors of the rows that sell singly."""

    @property
    def is_mean(self) -> bool:
        return bool(self.mean_errors)

    def error_size(self, rows: Rows, features: list[Feature], centre: Array) -> Array:
        """Each row's spread: the likely size of its error, on the target scale."""
        names = [feature.name for feature in features]
        wanted = self.booster.feature_name()[: -len(OWN_INPUTS)]
        columns = rows.features.take([names.index(name) for name in wanted], axis=1)
        inputs, unit = spread_inputs(rows, columns, centre, self.transform, self.noise_floor)
        trees = np.asarray(self.booster.predict(inputs, raw_score=True))
        return np.exp(self.tree_share * trees) * unit

    def mean(self, centre: Array, error_size: Array) -> Array:
        if not self.is_mean:
            return centre
        if self.transform != "none":
            middles = (SLICE_ENDS[:-1] + SLICE_ENDS[1:]) / 2
            return np.diff(SLICE_ENDS) @ self.quantiles(centre, error_size, middles.tolist())
        mean_error = np.asarray(self.mean_errors)[self.bins(centre, error_size)]
        return (centre + error_size * mean_error).clip(0)

    def published(self, estimate: Estimate) -> tuple[Array, dict[float, Array]]:
        by_level = self.at_levels(estimate).T
        quantiles = dict(zip(self.levels, np.round(by_level) if self.are_whole else by_level, strict=True))
        return estimate.expected(self), quantiles

    def with_levels(self, levels: Sequence[float], holdout: Estimate) -> "Spread":
        """The grid holds every level already, from the errors of all blocks."""
        return replace(self, levels=list(levels))

    def at_levels(self, estimate: Estimate) -> Array:
        quantiles = self.quantiles(estimate.centre, estimate.error_size, self.levels)
        if self.slow_counts:
            is_slow = sells_singly(estimate.rows, estimate.centre)
            centre, error_size = estimate.centre[is_slow], estimate.error_size[is_slow]
            quantiles[:, is_slow] = self.counted(self.slow_counts, centre, self.mean(centre, error_size))
        return estimate.with_added(quantiles * estimate.factor, self.levels, self.are_whole).T

    def counted(self, slow: SlowCounts, centre: Array, means: Array) -> Array:
        """The counts of each row's bin, moved so that they have its mean, in the shape (levels, rows)."""
        quantiles, bins = np.empty((len(self.levels), len(centre))), np.searchsorted(slow["edges"], centre)
        for number, counts in enumerate(slow["counts"]):
            start = start_for(means[bins == number], np.interp(SLICES, self.grid, counts))
            quantiles[:, bins == number] = np.interp(self.levels, self.grid, counts)[:, None] + start
        return quantiles.clip(0)

    def quantiles(self, centre: Array, error_size: Array, levels: Sequence[float]) -> Array:
        """Of demand in a period that is fully open, in the shape (levels, rows)."""
        errors = np.array([np.interp(levels, self.grid, of_bin) for of_bin in self.errors]).T
        in_spreads = self.placed(centre, error_size) + errors[:, self.bins(centre, error_size)]
        return SCALES[self.transform].to_units(error_size * in_spreads.clip(0))

    def placed(self, centre: Array, error_size: Array) -> Array:
        """How many spreads above zero each row's errors start from."""
        if self.transform != "none":
            return SCALES[self.transform].from_units(centre) / error_size
        means, bins = self.mean(centre, error_size) / error_size, self.bins(centre, error_size)
        starts = np.empty(len(centre))
        for number, errors in enumerate(self.errors):
            starts[bins == number] = start_for(means[bins == number], np.interp(SLICES, self.grid, errors))
        return starts

    def bins(self, centre: Array, error_size: Array) -> Array:
        return np.searchsorted(self.edges, SCALES[self.transform].from_units(centre) / error_size)


def start_for(means: Array, errors: Array) -> Array:
    """What to add to these sorted, equally likely errors so that they have each mean, once cut off at zero."""
    # If the start brings one error to exactly zero, only those above it count, each by its distance from that one.
    falling = errors[::-1]
    gaps, share_above = -np.diff(falling, prepend=falling[0]), np.arange(len(errors)) / len(errors)
    mean_from = np.cumsum(gaps * share_above)
    nothing_is_cut = means > mean_from[-1]
    return np.where(nothing_is_cut, means - errors.mean(), np.interp(means, mean_from, -falling))


def spread_inputs(
    rows: Rows, features: Array, centre: Array, transform: str, noise_floor: float
) -> tuple[Array, Array]:
    """The spread model's columns, and the unit of what it learns."""
    link, scale = Link(ROBUST, transform, anchor=True), SCALES[transform]
    step, scaled = link.step(rows), scale.from_units(centre)
    relative_centre, departure = scaled / step, (scaled - link.offset(rows)) / step
    inputs = np.empty((len(rows), features.shape[1] + len(OWN_INPUTS)), np.float32)
    np.concatenate([features, relative_centre[:, None], departure[:, None]], axis=1, out=inputs)
    return inputs, step if transform == "log1p" else step * (rows.noise + noise_floor)
