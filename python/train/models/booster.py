"""One LightGBM model: stopped early on a holdout, then fitted again up to the cutoff."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import singledispatch
from typing import Any

import numpy as np

from train.errors import ShelfcastError
from train.models.marts import Feature
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.settings import Settings

try:
    import lightgbm as lgb
except OSError as error:
    raise ShelfcastError(
        f"LightGBM cannot load ({error}). Install the OpenMP runtime: "
        "`apt-get install libgomp1`, or `brew install libomp` on macOS."
    ) from error

LEARNING_RATE = 0.1
LOG_LINK = ("poisson", "tweedie")
Curves = dict[str, list[float]]


@dataclass(frozen=True)
class Link:
    """How a booster's raw output becomes units."""

    objective: str
    transform: str
    anchor: bool
    start: float = 0.0

    def offset(self, rows: Rows) -> Array:
        """Where boosting starts. With an anchor, the trees learn a change from the series' own level."""
        if not self.anchor:
            return np.full(len(rows), self.start)
        level = SCALES[self.transform].from_units(rows.level.astype(np.float64))
        return np.log(level) if self.objective in LOG_LINK else level

    def to_target_scale(self, raw: Array) -> Array:
        return np.exp(raw) if self.objective in LOG_LINK else raw.clip(0)

    def to_units(self, raw: Array) -> Array:
        return SCALES[self.transform].to_units(self.to_target_scale(raw))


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

    def predict(self, rows: Rows, features: list[Feature]) -> Array:
        inputs = self.inputs(rows, features)
        size = self.link.to_target_scale(self.link.offset(rows) + self.booster.predict(inputs, raw_score=True))
        return SCALES[self.link.transform].to_units(size * self.gate.predict(inputs) if self.gate else size)

    def predict_open(self, rows: Rows, features: list[Feature]) -> tuple[Rows, Array]:
        """The rows without their features, and their units: none where a row is closed."""
        return rows.without_features(), self.predict(rows, features) * rows.is_open


# distributed/boosting.py does the same for rows that lie on a cluster.
@singledispatch
def fit_model(
    rows: Rows,
    features: list[Feature],
    settings: Settings,
    holdout_origin: int,
    refit_rounds: Callable[[int], int] = int,
) -> tuple[Model | None, Model]:
    """The model as of the holdout's origin, if any label precedes it, and the model fitted on all rows."""
    label, weight = label_and_weight(rows, settings)
    past, held_out = rows.period <= holdout_origin, rows.origin >= holdout_origin
    parameters = tree_parameters(settings, len(rows))
    sold = label > 0
    two_stage = settings.two_stage and bool(sold[past].any())
    learnt = sold if two_stage else np.ones(len(rows), bool)

    def boost(
        label: Array,
        offset: Array | None,
        objective: dict[str, Any],
        among: Array,
        rounds: Callable[[int], int],
    ) -> tuple[lgb.Booster | None, lgb.Booster, Curves]:
        # Binned once: the holdout fit and the refit are subsets.
        data = lgb.Dataset(
            rows.features,
            label,
            weight=weight,
            init_score=offset,
            feature_name=[feature.name for feature in features],
            categorical_feature=[feature.name for feature in features if feature.type == "category"],
            params=parameters,
        ).construct()
        options, early, best = parameters | objective, None, settings.rounds // 3 + 1
        curves: Curves = {}
        if (among & past).any() and (label[among & past].any() or objective["objective"] not in LOG_LINK):
            early, curves = stop_early(data, among & past, among & held_out, options, settings)
            best = rounds(rounds_for_refit(early.current_iteration(), past.sum(), len(rows), settings))
        everything = data if among.all() else subset(data, among)
        return early, lgb.train(options, everything, best if settings.patience else settings.rounds), curves

    link = choose_link(settings, label[learnt], weight[learnt])
    early, final, curves = boost(label, link.offset(rows), loss(link.objective, settings), learnt, refit_rounds)
    early_gate = gate = None
    if two_stage:
        early_gate, gate, _ = boost(sold, None, {"objective": "binary"}, np.ones(len(rows), bool), int)
    return Model(early, link, early_gate) if early else None, Model(final, link, gate, curves)


def label_and_weight(rows: Rows, settings: Settings) -> tuple[Array, Array]:
    label = SCALES[settings.target_transform].from_units(rows.actual)
    return label, rows.weight * rows.unit_value**settings.value_weight


def stop_early(
    data: lgb.Dataset, past: Array, held_out: Array, parameters: dict[str, Any], settings: Settings
) -> tuple[lgb.Booster, Curves]:
    training = subset(data, past)
    # Poisson and Tweedie cannot score labels that are all zero.
    if not held_out.any() or not np.asarray(data.get_label())[held_out].any():
        return lgb.train(parameters, training, settings.rounds // 3 + 1), {}
    history: dict[str, dict[str, list[Any]]] = {}
    callbacks: list[Any] = [lgb.record_evaluation(history)]
    if settings.patience:
        callbacks.append(lgb.early_stopping(settings.patience, verbose=False))
    booster = lgb.train(
        parameters, training, settings.rounds, [subset(data, held_out)], ["holdout"], callbacks=callbacks
    )
    return booster, {name: next(iter(metrics.values())) for name, metrics in history.items()}


def rounds_for_refit(stopped_at: int, past_rows: float, all_rows: int, settings: Settings) -> int:
    """More rows bear more trees. The floor is for a short history, whose holdout fit saw too little to go by."""
    usual = np.sqrt(all_rows) * LEARNING_RATE / settings.lightgbm.get("learning_rate", LEARNING_RATE)
    floor = min(settings.rounds, usual) * min(0.5, 2 * (1 - past_rows / all_rows))
    return int(np.clip(stopped_at * min(2, all_rows / past_rows), max(1, floor), settings.rounds))


def subset(data: lgb.Dataset, chosen: Array) -> lgb.Dataset:
    return data.subset(np.flatnonzero(chosen).tolist())


def choose_link(settings: Settings, label: Array, weight: Array) -> Link:
    if not label.any():
        # Poisson and Tweedie refuse labels that are all zero.
        return Link("l2", settings.target_transform, anchor=False)
    mean = float(np.average(label, weights=weight if weight[label > 0].any() else None))
    start = {"quantile": float(np.quantile(label, settings.quantile))}.get(settings.objective, mean)
    return Link(
        settings.objective,
        settings.target_transform,
        settings.anchor,
        float(np.log(mean)) if settings.objective in LOG_LINK else start,
    )


def loss(objective: str, settings: Settings) -> dict[str, Any]:
    def asymmetric_squared_error(raw: Array, data: lgb.Dataset) -> tuple[Array, Array]:
        error, weight = raw - data.get_label(), data.get_weight()
        curvature = 2 * np.where(error < 0, settings.asymmetry, 1 - settings.asymmetry)
        curvature = curvature if weight is None else curvature * weight
        return curvature * error, curvature

    losses: dict[str, dict[str, Any]] = {
        "tweedie": {"objective": "tweedie", "tweedie_variance_power": settings.tweedie_power},
        "quantile": {"objective": "quantile", "alpha": settings.quantile},
        "asymmetric": {
            "objective": asymmetric_squared_error,
            "metric": "quantile",
            "alpha": settings.asymmetry,
        },
    }
    return losses.get(objective, {"objective": objective})


def tree_parameters(settings: Settings, row_count: int) -> dict[str, Any]:
    """Trees grow with the data, so that one series and a million both work untuned."""
    return {
        "learning_rate": LEARNING_RATE,
        "num_leaves": int(np.clip(np.sqrt(row_count) / 14, 4, 96)),
        "min_data_in_leaf": int(np.clip(np.sqrt(row_count), 3, 500)),
        "feature_fraction": 0.3,
        "lambda_l2": 5.0,
        "max_bin": 63,
        "max_cat_threshold": 8,
        "cat_smooth": float(np.clip(np.sqrt(row_count), 5, 300)),
        "cat_l2": float(np.clip(np.sqrt(row_count), 5, 300)),
        "seed": settings.seed,
        "deterministic": True,
        "force_col_wise": True,
        "verbosity": -1,
    } | settings.lightgbm
