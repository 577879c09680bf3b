"""How a booster's raw output becomes units."""

from dataclasses import dataclass, field

import numpy as np

from train.models.rows import Array, Rows
from train.models.scales import SCALES

ROBUST = "robust"
LOG_LINK = ("poisson", "tweedie")
# A departure is a share of mostly the baseline. The rest is the level, which keeps that off zero out of season.
BASELINE_SHARE = 0.75
# An effect is a likely change as a share of demand. The straight line follows it no further than this.
LARGEST_EFFECT = 2


@dataclass(frozen=True)
class Link:
    """On the target scale a forecast is `offset + step * raw`, or with a log link e to the power of that."""

    objective: str
    transform: str
    anchor: bool
    start: float = 0.0
    tree_share: float = 1.0
    """What the trees' sum counts for, such as a third where the booster holds the trees of three folds."""
    slopes: dict[str, float] = field(default_factory=dict)
    """Features that act in a straight line, beside the trees."""

    def offset(self, rows: Rows) -> Array:
        """Where boosting starts: the baseline, the series' own level, or without an anchor one value for all."""
        if not self.anchor:
            return np.full(len(rows), self.start)
        start = rows.baseline if self.objective == ROBUST else rows.level
        start = SCALES[self.transform].from_units(start.astype(np.float64))
        return np.log(start) if self.objective in LOG_LINK else start

    def step(self, rows: Rows) -> Array:
        """The robust objective learns a departure as a share of the baseline."""
        if self.objective != ROBUST or self.transform == "log1p":
            return np.ones(len(rows))
        level = SCALES[self.transform].from_units(rows.level)
        return BASELINE_SHARE * self.offset(rows) + (1 - BASELINE_SHARE) * level

    def to_target_scale(self, raw: Array) -> Array:
        return np.exp(raw) if self.objective in LOG_LINK else raw.clip(0)


def as_effects(columns: Array) -> Array:
    """The features that have a slope, as the straight line takes them."""
    return np.nan_to_num(columns.astype(np.float64)).clip(-LARGEST_EFFECT, LARGEST_EFFECT)
