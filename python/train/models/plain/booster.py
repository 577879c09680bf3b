"""One LightGBM model: stopped early on a holdout, then fitted again up to the cutoff."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial, singledispatch
from typing import Any

import numpy as np

from train.models.link import LOG_LINK, Link
from train.models.marts import Feature
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.models.trees import Curves, Model, binned, lgb
from train.settings import Settings

LEARNING_RATE = 0.1


@dataclass(frozen=True)
class Stage:
    """What one booster learns: demand, or with no link whether anything sells."""

    settings: Settings
    link: Link | None
    only_sold: bool = False
    until: int | None = None

    def chosen(self, rows: Rows) -> Array:
        chosen = rows.actual > 0 if self.only_sold else np.ones(len(rows), bool)
        return chosen if self.until is None else chosen & (rows.period <= self.until)

    def label(self, rows: Rows) -> Array:
        return label_and_weight(rows, self.settings)[0] if self.link else (rows.actual > 0).astype(np.float32)

    @property
    def objective(self) -> dict[str, Any]:
        return loss(self.link.objective if self.link else "binary", self.settings)


Grow = Callable[[Stage, int, Stage | None], tuple[lgb.Booster, Curves]]
"""Grows a booster for at most so many rounds. Given a second stage, it stops early on that one's holdout rows."""


# distributed/boosting.py registers the same for rows that lie on a cluster.
@singledispatch
def fit_model(
    rows: Rows,
    features: list[Feature],
    settings: Settings,
    holdout_origin: int,
    refit_rounds: Callable[[int], int] = int,
) -> tuple[Model | None, Model]:
    """The model as of the holdout's origin, if any label precedes it, and the model fitted on all rows."""
    grow = BinnedRows(rows, features, settings, holdout_origin).grow
    return fit_stages(grow, rows.without_features(), len(rows), settings, holdout_origin, refit_rounds)


class BinnedRows:
    """Rows that are binned once. Every stage, its holdout fit and its refit take a subset."""

    def __init__(self, rows: Rows, features: list[Feature], settings: Settings, holdout_origin: int) -> None:
        self.rows, self.in_holdout = rows, rows.origin >= holdout_origin
        self.parameters = tree_parameters(settings, len(rows))
        label, weight = label_and_weight(rows, settings)
        self.data = binned(rows.features, features, label, self.parameters, weight)

    def subset(self, chosen: Array) -> lgb.Dataset:
        return self.data if chosen.all() else self.data.subset(np.flatnonzero(chosen).tolist())

    def grow(self, stage: Stage, rounds: int, scored: Stage | None) -> tuple[lgb.Booster, Curves]:
        self.data.set_label(stage.label(self.rows))
        if stage.link:
            self.data.set_init_score(stage.link.offset(self.rows))
        parameters, training = self.parameters | stage.objective, self.subset(stage.chosen(self.rows))
        if not scored:
            return lgb.train(parameters, training, rounds), {}
        history: dict[str, Any] = {}
        holdout = self.subset(scored.chosen(self.rows) & self.in_holdout)
        callbacks = [lgb.record_evaluation(history), *early_stopping(stage.settings)]
        return lgb.train(parameters, training, rounds, [holdout], ["holdout"], callbacks=callbacks), curves_of(history)


def fit_stages(
    grow: Grow,
    labels: Rows,
    row_count: int,
    settings: Settings,
    holdout_origin: int,
    refit_rounds: Callable[[int], int],
) -> tuple[Model | None, Model]:
    """The method of `fit_model`, wherever the trees grow. `labels` may be a sample of the rows."""
    fit = partial(fit_stage, grow, labels, row_count, holdout_origin)
    two_stage = settings.two_stage and bool(labels.actual[labels.period <= holdout_origin].any())
    # The gate goes first: it has no offset, and binned rows cannot lose theirs again.
    early_gate, gate, _ = fit(Stage(settings, None), int) if two_stage else (None, None, {})
    link = choose_link(settings, *label_and_weight(labels[labels.actual > 0] if two_stage else labels, settings))
    early, final, curves = fit(Stage(settings, link, only_sold=two_stage), refit_rounds)
    return Model(early, link, early_gate) if early else None, Model(final, link, gate, curves)


def fit_stage(
    grow: Grow, labels: Rows, row_count: int, holdout_origin: int, stage: Stage, refit_rounds: Callable[[int], int]
) -> tuple[lgb.Booster | None, lgb.Booster, Curves]:
    """The booster as of the holdout, the one fitted on all rows, and the first one's learning curve.

    `refit_rounds` has the last word on the second one's rounds, which follow from where the first one stopped.
    """
    settings, before = stage.settings, replace(stage, until=holdout_origin)
    early, rounds = None, settings.rounds // 3 + 1
    curves: Curves = {}
    seen = labels.actual[before.chosen(labels)]
    # Poisson and Tweedie can neither learn from labels that are all zero, nor score them.
    if len(seen) and (seen.any() or stage.objective["objective"] not in LOG_LINK):
        can_stop = labels.actual[labels.origin >= holdout_origin].any()
        early, curves = grow(before, settings.rounds, stage) if can_stop else grow(before, rounds, None)
        past_rows = np.sum(labels.period <= holdout_origin) * row_count / len(labels)
        rounds = refit_rounds(rounds_for_refit(early.current_iteration(), past_rows, row_count, settings))
    return early, grow(stage, rounds if settings.patience else settings.rounds, None)[0], curves


def label_and_weight(rows: Rows, settings: Settings) -> tuple[Array, Array]:
    label = SCALES[settings.target_transform].from_units(rows.actual)
    return label, rows.weight * rows.unit_value**settings.value_weight


def early_stopping(settings: Settings) -> list[Any]:
    return [lgb.early_stopping(settings.patience, verbose=False)] if settings.patience else []


def curves_of(history: dict[str, dict[str, list[float]]]) -> Curves:
    return {name: next(iter(metrics.values())) for name, metrics in history.items()}


def rounds_for_refit(stopped_at: int, past_rows: float, all_rows: int, settings: Settings) -> int:
    """More rows bear more trees. The floor is for a short history, whose holdout fit saw too little to go by."""
    usual = np.sqrt(all_rows) * LEARNING_RATE / settings.lightgbm.get("learning_rate", LEARNING_RATE)
    floor = min(settings.rounds, usual) * min(0.5, 2 * (1 - past_rows / all_rows))
    return int(np.clip(stopped_at * min(2, all_rows / past_rows), max(1, floor), settings.rounds))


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
        "tweedie": {"objective": "tweedie", "tweedie_variance_power": settings.tweedie_power}
        # At a power of 1 LightGBM's Tweedie metric is NaN, which would stop training after one round.
        | ({"metric": "poisson"} if settings.tweedie_power == 1 else {}),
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
        # Without a frequency, LightGBM ignores the fraction.
        "bagging_freq": int(settings.lightgbm.get("bagging_fraction", 1) != 1),
        "lambda_l2": 5.0,
        "max_bin": 63,
        "max_cat_threshold": 8,
        "cat_smooth": float(np.clip(np.sqrt(row_count), 5, 300)),
        "cat_l2": float(np.clip(np.sqrt(row_count), 5, 300)),
        "seed": settings.seed,
        "deterministic": True,
        "force_col_wise": not settings.lightgbm.get("force_row_wise"),
        "verbosity": -1,
    } | settings.lightgbm
