"""What each method's `fit(marts, split)` returns."""

from dataclasses import dataclass

from train.models.blend import Blend
from train.models.distribution import Distribution, Estimate
from train.models.strategies import Strategy


@dataclass(frozen=True)
class MethodFit:
    strategies: dict[str, Strategy]
    """As of the cutoff."""
    blend: Blend
    distribution: Distribution
    holdout: Estimate
    """By models that were not trained on it."""
    left_out: Estimate | None = None
    """Training rows from all seasons, each by a model that left it out. Orders learn from their errors."""
