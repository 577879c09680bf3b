"""A LightGBM model that forecasts units, whichever method grew it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from train.errors import ShelfcastError
from train.models.link import Link, as_effects
from train.models.marts import Feature
from train.models.rows import Array, Rows
from train.models.scales import SCALES

try:
    import lightgbm as lgb
except OSError as error:
    raise ShelfcastError(
        f"LightGBM cannot load ({error}). Install the OpenMP runtime: "
        "`apt-get install libgomp1`, or `brew install libomp` on macOS."
    ) from error

Curves = dict[str, list[float]]


@dataclass(frozen=True)
class Model:
    booster: lgb.Booster
    link: Link
    gate: lgb.Booster | None = None
    """In a two-stage model, the chance that anything sells."""
    curves: Curves = field(default_factory=dict)

    def inputs(self, rows: Rows, features: list[Feature]) -> Array:
        """This model's columns, picked by name: LightGBM itself matches them by position."""
        names, wanted = [feature.name for feature in features], self.booster.feature_name()
        return rows.features if names == wanted else rows.features[:, [names.index(name) for name in wanted]]

    def lines(self, inputs: Array) -> dict[str, Array]:
        """What each feature that has a slope adds to the raw output."""
        names = self.booster.feature_name()
        return {name: slope * as_effects(inputs[:, names.index(name)]) for name, slope in self.link.slopes.items()}

    def predict(self, rows: Rows, features: list[Feature]) -> Array:
        inputs = self.inputs(rows, features)
        trees = np.asarray(self.booster.predict(inputs, raw_score=True))
        raw = self.link.tree_share * trees + sum(self.lines(inputs).values())
        size = self.link.to_target_scale(self.link.offset(rows) + self.link.step(rows) * raw)
        return SCALES[self.link.transform].to_units(size * self.gate.predict(inputs) if self.gate else size)

    def predict_open(self, rows: Rows, features: list[Feature]) -> tuple[Rows, Array]:
        """The rows without their features, and their units: none where a row is closed."""
        return rows.without_features(), self.predict(rows, features) * rows.open_part


def binned(
    inputs: Array, features: list[Feature], label: Array, parameters: dict[str, Any], weight: Array | None = None
) -> lgb.Dataset:
    return lgb.Dataset(
        inputs,
        label,
        weight=weight,
        feature_name=[feature.name for feature in features],
        categorical_feature=[feature.name for feature in features if feature.type == "category"],
        params=parameters,
    ).construct()
