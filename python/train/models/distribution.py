"""What lies around a point forecast. The default method has a `Spread`, and plain boosting a `Calibration`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import gammaincinv

from train.models.marts import Feature
from train.models.rows import Array, Rows

# A distribution's mean is that of its quantiles at the middles of a thousand equal slices.
SLICES = (np.arange(1000) + 0.5) / 1000
# Units that only a planner expects have no errors to learn from. They are taken to be off by about a quarter.
PLANNER_ERROR = 0.25


@dataclass(frozen=True)
class Estimate:
    """What the models make of some rows. Each array has one value for each row."""

    rows: Rows
    parts: dict[str, Array]
    """What each strategy forecast."""
    centre: Array
    """Their blend in units, for a period that is fully open and before the multiplier."""
    error_size: Array
    """From `Distribution.error_size`."""
    multiplier: float
    pull: Array | float = 1.0
    """The factor by which each row follows its total."""
    stretch: Array | float = 1.0
    """The factor by which an override scales each row."""
    added: Array | float = 0.0
    """The units that an override adds beyond that. They have a distribution of their own."""

    @property
    def factor(self) -> Array:
        """What each row's whole distribution is multiplied by: its mean, its quantiles and its paths."""
        return self.multiplier * self.rows.open_part * self.pull * self.stretch

    def expected(self, distribution: "Distribution") -> Array:
        """The forecast in units."""
        return distribution.mean(self.centre, self.error_size) * self.factor + self.added

    def with_added(self, quantiles: Array, levels: Sequence[float], are_whole: bool) -> Array:
        """From the scaled quantiles to those with the added units, both of shape (levels, rows)."""
        if not isinstance(self.added, np.ndarray):
            return quantiles
        return quantiles + added_quantiles(self.added, levels, are_whole)

    def __getitem__(self, which: Array) -> "Estimate":
        parts = {name: units[which] for name, units in self.parts.items()}
        changes = (self.pull, self.stretch, self.added)
        picked = (change[which] if isinstance(change, np.ndarray) else change for change in changes)
        return Estimate(self.rows[which], parts, self.centre[which], self.error_size[which], self.multiplier, *picked)


class Distribution(Protocol):
    @property
    def are_whole(self) -> bool:
        """Whether demand comes in whole units."""

    @property
    def is_mean(self) -> bool:
        """Whether the forecast is this distribution's mean. A log metric or a quantile loss asks for another value."""

    def error_size(self, rows: Rows, features: list[Feature], centre: Array) -> Array:
        """How uncertain each row is, in the distribution's own measure. Only this step may read the features."""

    def mean(self, centre: Array, error_size: Array) -> Array:
        """The expected units in a period that is fully open, before the multiplier."""

    def published(self, estimate: Estimate) -> tuple[Array, dict[float, Array]]:
        """The forecast in units, and its quantiles by level."""

    def with_levels(self, levels: Sequence[float], holdout: Estimate) -> "Distribution":
        """The same distribution, told by its quantiles at other levels."""

    def at_levels(self, estimate: Estimate) -> Array:
        """The quantiles, of shape (rows, levels), before any rounding to whole units."""


def added_quantiles(added: Array, levels: Sequence[float], are_whole: bool) -> Array:
    """Of shape (levels, rows): a gamma distribution with the planner's error, and the chance in a count of sales."""
    quantiles, is_added = np.zeros((len(levels), len(added))), added > 0
    mean = added[is_added]
    variance = (PLANNER_ERROR * mean) ** 2 + (mean if are_whole else 0)
    scale = variance / mean
    quantiles[:, is_added] = scale * gammaincinv(mean / scale, np.asarray(levels)[:, None])
    return quantiles


def quantile_name(level: float) -> str:
    """0.1 is p10, and 0.975 is p97_5."""
    return f"p{round(level * 100, 4):g}".replace(".", "_")
