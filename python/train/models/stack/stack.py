"""Holdout stacking: a boosted second level learns from what five learners forecast for periods they had not seen.

    first level fitted up to:   earlier origin     holdout origin      cutoff
    and forecasting:                  |-- slice --------|-- holdout ------|-- future --

The stack that forecasts the holdout has learnt from the slice alone. The final one has learnt from both.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from train.errors import ShelfcastError
from train.extras import require
from train.models.marts import Feature, Marts
from train.models.plain.blend import best_weights
from train.models.plain.booster import fit_model
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.models.split import Split, holdout_origins, too_little_history
from train.models.stack.first_level import LOWEST_LEVEL, FirstLevel
from train.models.strategies import Pooled, Predictor
from train.models.tree_files import load_models, save_models
from train.models.trees import Model
from train.progress import tracked
from train.settings import Settings

MOST_ROWS = 400_000
# A slice is a few weeks long. A second level that fitted it closely would learn those weeks' luck.
SECOND_LEVEL = {
    "anchor": True,
    "two_stage": False,
    "rounds": 30,
    "patience": 0,
    "lightgbm": {"learning_rate": 0.02, "num_leaves": 8, "feature_fraction": 1.0},
}


@dataclass(frozen=True)
class Mix:
    """The learners' best weighted mean, from which the second level starts boosting."""

    weights: dict[str, float]
    transform: str

    def inputs(self, rows: Rows, forecasts: dict[str, Array]) -> tuple[Rows, list[Feature]]:
        """The second level's rows: how far each learner is from the mean, which takes the place of the level."""
        scale = SCALES[self.transform]
        mean = scale.to_units(np.sum([w * scale.from_units(forecasts[n]) for n, w in self.weights.items()], axis=0))
        # A log link cannot start from zero.
        mean = np.maximum(mean, 0.01 * rows.level).clip(LOWEST_LEVEL)
        columns = {name: np.log1p(forecasts[name]) - np.log1p(mean) for name in self.weights}
        columns |= {"mean_of_learners": mean, "horizon": rows.horizon}
        return (
            replace(rows, level=mean, features=np.column_stack(list(columns.values())).astype(np.float32)),
            [Feature(name, "stack", "number", "each", name, in_recursion=False) for name in columns],
        )


@dataclass(frozen=True)
class Stack:
    models: dict[int, Model]
    """The second level, under 0."""
    first_level: FirstLevel
    mix: Mix

    @classmethod
    def fit(cls, marts: Marts, split: Split) -> tuple[Self, Self]:
        for library in ("sklearn", "xgboost"):
            require(library, "stack")
        settings = marts.settings
        rows = marts.training_rows(settings.trained_horizons, split.cutoff, min(settings.pooled_rows, MOST_ROWS))
        if not isinstance(rows, Rows):
            raise ShelfcastError('the strategy "stack" trains on one machine. Leave out --workers and --scheduler.')
        cutoffs = [slice_origin(marts, rows, split.holdout_origin), split.holdout_origin, split.cutoff]
        stacks: list[Self] = []
        slices: list[Rows] = []
        forecasts: list[dict[str, Array]] = []
        for cutoff, until in tracked(list(zip(cutoffs, [*cutoffs[1:], None], strict=True)), "Fitting the stack"):
            known = rows[rows.period <= cutoff]
            if not len(known) or cutoff == until:
                raise too_little_history(marts, split)
            first_level = FirstLevel.fit(known, marts.features, settings, slice_origin(marts, known, cutoff))
            if slices:
                stacks.append(cls.on_top_of(first_level, Rows.joined(slices), forecasts, settings))
            if until is not None and len(later := rows[(rows.origin >= cutoff) & (rows.period <= until)]):
                slices.append(later.without_features())
                forecasts.append(first_level.predict(later, marts.features))
        if len(stacks) < 2:
            raise too_little_history(marts, split)
        return stacks[0], stacks[1]

    @classmethod
    def on_top_of(cls, first_level: FirstLevel, rows: Rows, slices: list[dict[str, Array]], settings: Settings) -> Self:
        forecasts = {name: np.concatenate([forecasts[name] for forecasts in slices]) for name in slices[0]}
        scale, root_weight = SCALES[settings.target_transform], np.sqrt(rows.weight)
        actual = scale.from_units(rows.actual)
        errors = {name: (scale.from_units(units) - actual) * root_weight for name, units in forecasts.items()}
        mix = Mix(best_weights(errors), settings.target_transform)
        _, model = fit_model(*mix.inputs(rows, forecasts), settings.changed(**SECOND_LEVEL), int(rows.period.max()))
        return cls({0: model}, first_level, mix)

    def predictor(self, marts: Marts, origins: Sequence[int], until: int | None) -> Predictor:
        def predict(rows: Rows) -> Array:
            return self.models[0].predict(*self.mix.inputs(rows, self.first_level.predict(rows, marts.features)))

        return predict

    def save(self, folder: Path) -> dict[str, Any]:
        """Writes the first level, and returns what `load` needs to know."""
        self.first_level.save(folder)
        lightgbm = save_models(Pooled({0: self.first_level.lightgbm}), "stack_lightgbm", folder)
        return {"lightgbm": lightgbm, "mix": asdict(self.mix)}

    @classmethod
    def load(cls, models: dict[int, Model], saved: dict[str, Any], folder: Path) -> Self:
        return cls(models, FirstLevel.load(load_models(saved["lightgbm"], folder)[0], folder), Mix(**saved["mix"]))


def slice_origin(marts: Marts, rows: Rows, cutoff: int) -> int:
    """Where the last stretch before a cutoff starts, or the cutoff itself if no origin would be left to train on."""
    return holdout_origins(marts, cutoff)[0] if len(np.unique(rows.origin[rows.origin < cutoff])) > 1 else cutoff
