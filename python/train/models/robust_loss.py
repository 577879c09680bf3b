"""Departures from a baseline, under a loss with which no row and no series rules the rest: Huber's."""

from dataclasses import dataclass, fields

import numpy as np

from train.models.link import Link
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.settings import Settings

# No error in logs is this large, so every one counts by its square.
NO_THRESHOLD = 1e3
# A series that has been steady by luck would get a huge weight, so each is taken to have this much more noise:
# a share of the median series' noise, and a little for data in which that is zero.
SHARED_NOISE, LEAST_NOISE = 0.5, 1e-3
# In a series that always sells, an error counts by its square up to this share of the noise.
THRESHOLD_SHARE = 0.5
# The threshold grows with the share of periods without a sale, and would be infinite for a series that never sells.
MOST_ZERO_SHARE = 0.95
# The highest departure that is learnt is this quantile of all, but between 5 and 20 times the baseline.
HIGHEST_QUANTILE, HIGHEST_DEPARTURE = 0.999, (5, 20)
# A series that sells in a smaller share of its periods counts for less, down to the least weight.
SELDOM, LEAST_WEIGHT = 0.2, 0.01


@dataclass(frozen=True)
class Labels:
    """Departures from the baseline. An error counts by its square up to the row's threshold, and by its size beyond."""

    value: Array
    weight: Array
    threshold: Array

    @classmethod
    def of(cls, rows: Rows, link: Link, settings: Settings) -> "Labels":
        scale, step = SCALES[link.transform], link.step(rows)
        value = (scale.from_units(rows.actual) - link.offset(rows)) / step
        weight = rows.weight * rows.unit_value**settings.value_weight
        if link.transform == "log1p":
            # Logs have no long tail to guard against.
            return cls(value, weight.astype(np.float64), np.full(len(rows), NO_THRESHOLD))
        noise = rows.noise + np.median(rows.noise) * SHARED_NOISE + LEAST_NOISE
        # Where most periods sell nothing, the large errors are the sales, and must count in full.
        selling_share = 1 - rows.zero_share.clip(0, MOST_ZERO_SHARE)
        threshold = THRESHOLD_SHARE * noise / selling_share**3
        # A row counts for more in a season that is high for its series, and for less where the series is noisy.
        weight = weight * step / scale.from_units(rows.level)
        weight = weight / noise**2 * steadiness(rows)
        # A leaf's mean departure also goes to larger series. What is cut off here comes back through the spread.
        highest = np.clip(np.quantile(value, HIGHEST_QUANTILE), *HIGHEST_DEPARTURE)
        return cls(value.clip(max=highest), weight, threshold)

    def __getitem__(self, which: Array) -> "Labels":
        return Labels(*(getattr(self, field.name)[which] for field in fields(self)))

    def less(self, fitted: Array) -> "Labels":
        return Labels(self.value - fitted, self.weight, self.threshold)

    def pull(self, fitted: Array | float) -> Array:
        """Each row's weight, when Huber's loss is taken as a weighted square. Their mean is 1."""
        pull = self.weight / np.maximum(1, np.abs(fitted - self.value) / self.threshold)
        return pull / (pull.mean() or 1)

    def gradients(self, fitted: Array, _: object) -> tuple[Array, Array]:
        pull = self.pull(fitted)
        return pull * (fitted - self.value), pull

    def loss(self, fitted: Array | float) -> float:
        error = np.abs(fitted - self.value)
        within = np.minimum(error, self.threshold)
        return float(np.sum(self.weight * within * (error - within / 2)) / (self.weight.sum() or 1))


def steadiness(rows: Rows) -> Array:
    """1, or less for a series that seldom sells. One sale is many times its level, and would outweigh all else."""
    selling_share = 1 - rows.zero_share
    return (selling_share / SELDOM).clip(LEAST_WEIGHT, 1)
