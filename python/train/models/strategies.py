"""Ways to cover the horizon that both methods use."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from train.models.link import ROBUST
from train.models.marts import Marts
from train.models.rows import Array, Rows
from train.models.trees import Model

Predictor = Callable[[Rows], Array]


class Strategy(Protocol):
    @property
    def models(self) -> dict[int, Model]:
        """By horizon. A model that serves every horizon is under 0."""

    def predictor(self, marts: Marts, origins: Sequence[int], until: int | None) -> Predictor:
        """A function that gives units for rows at these origins, with targets up to `until` if it is set."""


@dataclass(frozen=True)
class Direct:
    """One model per horizon."""

    models: dict[int, Model]

    def model_for(self, horizon: int) -> Model:
        """A horizon with no labels, in a short history or on a closed day, borrows the nearest model."""
        return self.models[min(self.models, key=lambda trained: abs(trained - horizon))]

    def predictor(self, marts: Marts, origins: Sequence[int], until: int | None) -> Predictor:
        def predict(rows: Rows) -> Array:
            units = np.empty(len(rows))
            for horizon in np.unique(rows.horizon):
                chosen = rows.horizon == horizon
                units[chosen] = self.model_for(horizon).predict(rows[chosen], marts.features)
            return units

        return predict


@dataclass(frozen=True)
class Pooled:
    """One model for all horizons, with the horizon as a feature."""

    models: dict[int, Model]

    def predictor(self, marts: Marts, origins: Sequence[int], until: int | None) -> Predictor:
        return lambda rows: self.models[0].predict(rows, marts.features)


def starts_from_pooled(strategy: Strategy) -> bool:
    """Whether each horizon's model takes the pooled forecast as its baseline."""
    return isinstance(strategy, Direct) and any(model.link.objective == ROBUST for model in strategy.models.values())
