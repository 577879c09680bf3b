"""A stack's first level: five learners of different kinds, fitted on the same labels."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from train.extras import require
from train.models.marts import Feature
from train.models.plain.booster import fit_model
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.models.stack.dense import DenseEncoder
from train.models.stack.dense_learners import DENSE_LEARNERS, DenseLearner, fit_dense
from train.models.trees import Model
from train.settings import Settings

XGBOOST_ROWS = 100_000
XGBOOST_ROUNDS = 100
PREDICTION_ROWS = 20_000
LOWEST_LEVEL = 1e-6
# Saved stacks hold their Deviation under this name.
DEVIATION_FILE = "surprise"


@dataclass(frozen=True)
class Deviation:
    """The label of every learner but LightGBM: how far demand lies from the series' level, in its usual spread.

    On raw counts a few large sellers would be all that the learners see.
    """

    transform: str
    size: float = 1.0
    lowest: float = -np.inf
    highest: float = np.inf

    @classmethod
    def fit(cls, rows: Rows, transform: str) -> "Deviation":
        label = cls(transform).of(rows)
        size = float(label.std()) or 1.0
        return cls(transform, size, float(label.min()) / size, float(label.max()) / size)

    def of(self, rows: Rows) -> Array:
        level, spread = self.usual(rows)
        return (SCALES[self.transform].from_units(rows.actual) - level) / spread

    def to_units(self, rows: Rows, label: Array) -> Array:
        level, spread = self.usual(rows)
        return SCALES[self.transform].to_units((level + spread * label.clip(self.lowest, self.highest)).clip(0))

    def usual(self, rows: Rows) -> tuple[Array, Array]:
        units = rows.level.astype(np.float64).clip(LOWEST_LEVEL)
        # Counts vary like a negative binomial: with the level when it is low, and with its square when it is high.
        variance = {"none": units * (1 + units / 4), "sqrt": 1 + units / 4, "log1p": np.ones(len(rows))}
        return SCALES[self.transform].from_units(units), self.size * np.sqrt(variance[self.transform])


@dataclass(frozen=True)
class FirstLevel:
    lightgbm: Model
    deviation: Deviation
    xgboost: Any
    encoder: DenseEncoder
    dense: dict[str, DenseLearner]

    @classmethod
    def fit(cls, rows: Rows, features: list[Feature], settings: Settings, stop_origin: int) -> "FirstLevel":
        """LightGBM stops early on the last of these rows, so that no learner has seen a later label."""
        seed = settings.seed % 2**32
        sample = rows[np.random.default_rng(seed).permutation(len(rows))[:XGBOOST_ROWS]]
        deviation = Deviation.fit(sample, settings.target_transform)
        label = deviation.of(sample)
        for_dense = sample.features[: max(kind.ROWS for kind in DENSE_LEARNERS.values())]
        encoder = DenseEncoder.fit(for_dense, features, seed)
        inputs = encoder.encode(for_dense)
        return cls(
            fit_model(rows, features, settings, stop_origin)[1],
            deviation,
            fit_xgboost(sample, label, features, settings),
            encoder,
            {name: fit_dense(kind, inputs, label[: len(inputs)], seed) for name, kind in DENSE_LEARNERS.items()},
        )

    def predict(self, rows: Rows, features: list[Feature]) -> dict[str, Array]:
        """Each learner's forecast in units."""
        labels: dict[str, list[Array]] = {name: [] for name in ("xgboost", *self.dense)}
        for start in range(0, len(rows), PREDICTION_ROWS):
            columns = rows.features[start : start + PREDICTION_ROWS]
            labels["xgboost"].append(self.xgboost.predict(xgboost_matrix(columns, features)))
            inputs = self.encoder.encode(columns)
            for name, learner in self.dense.items():
                labels[name].append(learner.predict(inputs))
        others = {name: self.deviation.to_units(rows, np.concatenate(parts)) for name, parts in labels.items()}
        return {"lightgbm": self.lightgbm.predict(rows, features)} | others

    def save(self, folder: Path) -> None:
        """All but the LightGBM model, which is saved as every other one is."""
        (folder / "stack_xgboost.json").write_bytes(self.xgboost.save_raw("json"))
        parts: dict[str, Any] = {DEVIATION_FILE: self.deviation, "encoder": self.encoder, **self.dense}
        for name, part in parts.items():
            np.savez_compressed(folder / f"stack_{name}.npz", **asdict(part))

    @classmethod
    def load(cls, lightgbm: Model, folder: Path) -> "FirstLevel":
        def arrays(name: str) -> dict[str, Array]:
            with np.load(folder / f"stack_{name}.npz", allow_pickle=False) as file:
                return dict(file)

        return cls(
            lightgbm,
            Deviation(**{name: value.item() for name, value in arrays(DEVIATION_FILE).items()}),
            require("xgboost", "stack").Booster(model_file=bytearray((folder / "stack_xgboost.json").read_bytes())),
            DenseEncoder(**arrays("encoder")),
            {name: kind(**arrays(name)) for name, kind in DENSE_LEARNERS.items()},
        )


def fit_xgboost(rows: Rows, label: Array, features: list[Feature], settings: Settings) -> Any:
    parameters = {
        "eta": 0.07,
        "max_depth": 6,
        "min_child_weight": max(2, len(rows) ** 0.5 / 4),
        "subsample": 0.7,
        "colsample_bynode": 0.4,
        "max_bin": 64,
        "max_cat_threshold": 8,
        "seed": settings.seed,
    }
    data = xgboost_matrix(rows.features, features, label=label)
    return require("xgboost", "stack").train(parameters, data, min(XGBOOST_ROUNDS, settings.rounds))


def xgboost_matrix(columns: Array, features: list[Feature], **options: Array) -> Any:
    types = ["c" if feature.type == "category" else "q" for feature in features]
    finite = np.where(np.isfinite(columns), columns, np.nan)
    return require("xgboost", "stack").DMatrix(finite, feature_types=types, enable_categorical=True, **options)
