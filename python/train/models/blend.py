"""Combines the strategies' forecasts, and the simple baselines where one of them is better."""

from dataclasses import dataclass

import numpy as np

from train.models.rows import Array, Rows
from train.models.scales import SCALES

BASELINES = ("seasonal_naive", "moving_average")


@dataclass(frozen=True)
class Blend:
    weights: dict[str, float]
    transform: str
    multiplier: float = 1.0

    def mixed(self, rows: Rows, parts: dict[str, Array]) -> Array:
        """The weighted mean on the target scale, in units, for a period that is fully open."""
        scale, parts = SCALES[self.transform], with_baselines(rows, parts)
        return scale.to_units(np.sum([w * scale.from_units(parts[name]) for name, w in self.weights.items()], axis=0))

    def combine(self, rows: Rows, parts: dict[str, Array]) -> Array:
        return self.mixed(rows, parts) * self.multiplier * rows.open_part


def with_baselines(rows: Rows, parts: dict[str, Array]) -> dict[str, Array]:
    return parts | {name: getattr(rows, name) for name in BASELINES}
