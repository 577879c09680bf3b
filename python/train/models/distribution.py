"""What lies around a point forecast. The default method has a `Spread`, and plain boosting a `Calibration`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from train.models.marts import Feature
from train.models.rows import Array, Rows

# A distribution's mean is that of its quantiles at the middles of a thousand equal slices.
SLICES = (np.arange(1000) + 0.5) / 1000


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

    @property
    def factor(self) -> Array:
        """What each row's whole distribution is multiplied by: its mean, its quantiles and its paths."""
        return self.multiplier * self.rows.open_part * self.pull

    def __getitem__(self, which: Array) -> "Estimate":
        parts = {name: units[which] for name, units in self.parts.items()}
        pull = self.pull[which] if isinstance(self.pull, np.ndarray) else self.pull
        return Estimate(self.rows[which], parts, self.centre[which], self.error_size[which], self.multiplier, pull)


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


def quantile_name(level: float) -> str:
    """0.1 is p10, and 0.975 is p97_5."""
    return f"p{round(level * 100, 4):g}".replace(".", "_")
