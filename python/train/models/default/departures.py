"""One fold's model of how far demand departs from the baseline: straight lines first, and then trees."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from train.models.default.shocks import Shocks
from train.models.link import as_effects
from train.models.marts import Feature
from train.models.robust_loss import Labels
from train.models.rows import Array
from train.models.trees import Curves, binned, lgb

# The learning curve is drawn from this many of the rows left out, as scoring them all in every round is slow.
SCORED_ROWS = 10_000
# Each pass weighs the rows by the errors of the last one. A few are enough for the slopes to settle.
SLOPE_PASSES = 5
# The ridge is this share of the effects' mean square, so that two alike share a slope. The least keeps it solvable.
RIDGE_SHARE, LEAST_RIDGE = 0.02, 1e-9


@dataclass(frozen=True)
class Fitted:
    """One fold's model, and what it makes of the rows that it left out."""

    trees: str
    slopes: Array
    curves: Curves
    line: Array
    """What the slopes add to each row's departure."""
    boosted: Array
    """What the trees add to it."""


@dataclass(frozen=True)
class Examples:
    """All that is needed to fit a fold, here or on a worker."""

    inputs: Array
    """Of shape (rows, features)."""
    features: list[Feature]
    labels: Labels
    label_count: int
    """Distinct series and target periods. A label stands in a row for each horizon that reaches it."""
    fold: Array
    parameters: dict[str, Any]
    rounds: int
    patience: int
    shocks: Shocks

    @property
    def effects(self) -> list[int]:
        return [position for position, feature in enumerate(self.features) if feature.is_effect]

    def binned(self) -> lgb.Dataset:
        return binned(self.inputs, self.features, self.labels.value, self.parameters)

    def fitter(self, data: lgb.Dataset, fold: int) -> Callable[[], Fitted]:
        """Takes the fold's rows now, as threads cannot share that step, and returns the work that is left."""
        kept, left_out = np.flatnonzero(self.fold != fold), np.flatnonzero(self.fold == fold)
        scored = left_out[:: math.ceil(len(left_out) / SCORED_ROWS)]
        training, validation = (data.subset(rows.tolist()).construct() for rows in (kept, scored))

        def fit() -> Fitted:
            effects = as_effects(self.inputs[:, self.effects])
            slopes = robust_slopes(effects[kept], self.labels[kept])
            rest = self.labels.less(effects @ slopes)
            check = rest[scored]
            history: dict[str, Any] = {}
            stopping = [lgb.early_stopping(self.patience, verbose=False)] if self.patience else []
            booster = lgb.train(
                self.parameters | {"objective": partial(self.shocks[kept].gradients, rest[kept]), "metric": "None"},
                training,
                self.rounds,
                [validation],
                ["holdout"],
                feval=lambda fitted, _: ("huber", check.loss(fitted), False),
                callbacks=[lgb.record_evaluation(history), *stopping],
            )
            boosted = np.asarray(booster.predict(self.inputs[left_out], num_threads=self.parameters["num_threads"]))
            curves = {"holdout": history["holdout"]["huber"]}
            return Fitted(booster.model_to_string(), slopes, curves, effects[left_out] @ slopes, boosted)

        return fit


def robust_slopes(effects: Array, labels: Labels) -> Array:
    """A ridge regression under Huber's loss. Trees would take many steps to draw one straight line.

    `effects` has the shape (rows, features with a slope).
    """
    slopes = np.zeros(effects.shape[1])
    if not len(slopes):
        return slopes
    for _ in range(SLOPE_PASSES):
        weighted = effects.T * labels.pull(effects @ slopes)
        products = weighted @ effects
        ridge = RIDGE_SHARE * np.trace(products) / len(products) + LEAST_RIDGE
        slopes = np.linalg.solve(products + ridge * np.eye(len(products)), weighted @ labels.value)
    return slopes


def joined_trees(models: list[str]) -> lgb.Booster:
    """One booster with the trees of several that were fitted on the same bins. Its output is the sum of theirs."""
    header = models[0].partition("Tree=0\n")[0]
    # Without the sizes of the trees, LightGBM reads them one after the other.
    header = "".join(line for line in header.splitlines(keepends=True) if not line.startswith("tree_sizes="))
    footer = models[0][models[0].index("end of trees") :]
    trees = [tree for model in models for tree in trees_of(model)]
    numbered = "".join(f"Tree={number}\n{tree}" for number, tree in enumerate(trees))
    return lgb.Booster(model_str=header + numbered + footer)


def trees_of(model: str) -> list[str]:
    """The text of each tree, without the line that numbers it."""
    _header, *trees = model.partition("end of trees")[0].split("Tree=")
    return [tree.partition("\n")[2] for tree in trees]
