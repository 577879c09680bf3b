"""Boosts how far demand departs from the baseline, with a loss under which no row and no series rules the rest."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from train.models.link import Link, as_effects
from train.models.marts import Feature
from train.models.plain.booster import Curves, binned, lgb
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.settings import Settings

SCORED_ROWS = 10_000
SELDOM = 0.2
HIGHEST_DEPARTURE = (5, 20)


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
            return cls(value, weight.astype(np.float64), np.full(len(rows), 1e3))
        noise = rows.noise + np.median(rows.noise) / 2 + 1e-3
        # Where most periods sell nothing, the large errors are the sales, and must count in full.
        threshold = noise / (1 - rows.zero_share.clip(0, 0.95)) ** 2
        weight = weight * step / scale.from_units(rows.level) / noise**2 * steadiness(rows)
        # A leaf's mean departure also goes to larger series. What is cut off here comes back through the spread.
        return cls(value.clip(max=np.clip(np.quantile(value, 0.999), *HIGHEST_DEPARTURE)), weight, threshold)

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


@dataclass(frozen=True)
class Fitted:
    """One fold's model, and what it makes of the rows that it left out."""

    trees: str
    slopes: Array
    curves: Curves
    line: Array
    boosted: Array


@dataclass(frozen=True)
class Examples:
    """All that is needed to fit a fold, here or on a worker."""

    inputs: Array
    features: list[Feature]
    labels: Labels
    label_count: int
    """Distinct series and target periods. A label stands in a row for each horizon that reaches it."""
    fold: Array
    parameters: dict[str, Any]
    rounds: int
    patience: int

    @property
    def effects(self) -> list[int]:
        return [position for position, feature in enumerate(self.features) if feature.is_effect]

    def binned(self) -> lgb.Dataset:
        return binned(self.inputs, self.features, self.labels.value, self.parameters)

    def fitter(self, data: lgb.Dataset, fold: int) -> Callable[[], Fitted]:
        """Takes the fold's rows now, as threads cannot share that step, and returns the work that is left."""
        kept, left_out = np.flatnonzero(self.fold != fold), np.flatnonzero(self.fold == fold)
        scored = left_out[:: -(-len(left_out) // SCORED_ROWS)]
        training, validation = (data.subset(rows.tolist()).construct() for rows in (kept, scored))

        def fit() -> Fitted:
            effects = as_effects(self.inputs[:, self.effects])
            slopes = robust_slopes(effects[kept], self.labels[kept])
            rest = self.labels.less(effects @ slopes)
            check, history = rest[scored], {}  # type: ignore[var-annotated]
            stopping = [lgb.early_stopping(self.patience, verbose=False)] if self.patience else []
            booster = lgb.train(
                self.parameters | {"objective": rest[kept].gradients, "metric": "None"},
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


def steadiness(rows: Rows) -> Array:
    """1, or less for a series that seldom sells. One sale is many times its level, and would outweigh all else."""
    return ((1 - rows.zero_share) / SELDOM).clip(0.01, 1)


def robust_slopes(effects: Array, labels: Labels) -> Array:
    """A ridge regression under Huber's loss. Trees would take many steps to draw one straight line."""
    slopes = np.zeros(effects.shape[1])
    for _ in range(5 if len(slopes) else 0):
        weighted = effects.T * labels.pull(effects @ slopes)
        products = weighted @ effects
        ridge = 0.02 * np.trace(products) / len(products) + 1e-9
        slopes = np.linalg.solve(products + ridge * np.eye(len(products)), weighted @ labels.value)
    return slopes


def joined_trees(models: list[str]) -> lgb.Booster:
    """One booster with the trees of several that were fitted on the same bins. Its output is the sum of theirs."""
    header, _, rest = models[0].partition("Tree=0\n")
    trees = [tree.partition("\n")[2] for model in models for tree in model.split("end of trees")[0].split("Tree=")[1:]]
    header = "".join(line for line in header.splitlines(keepends=True) if not line.startswith("tree_sizes="))
    numbered = "".join(f"Tree={number}\n{tree}" for number, tree in enumerate(trees))
    return lgb.Booster(model_str=header + numbered + rest[rest.index("end of trees") :])
