"""Follows LightGBM's own contributions through every step from a booster's output to the published forecast."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
from scipy.special import expit

from train.explaining.parts import Parts
from train.forecasting.forecaster import Forecaster
from train.models.blend import BASELINES
from train.models.link import ROBUST
from train.models.marts import Feature, Marts
from train.models.plain.recursive import Recursive
from train.models.plain.strategies import Total
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.models.stack.stack import Stack
from train.models.strategies import Direct, starts_from_pooled
from train.models.trees import Model, lgb

Explainer = Callable[[Rows], Parts]

# Parts that are no feature. A feature's name has no space, so these cannot clash with one.
STACK, MULTIPLIER, CLOSED = "rest of stack", "overall multiplier", "not on sale"
TO_THE_MEAN, PULL, OVERRIDE = "usual error", "pull of total", "manual override"
OTHER_PARTS = {
    TO_THE_MEAN: "What the models add to any such forecast, which makes a typical value into a mean.",
    PULL: "The series follows the highs and lows that are forecast for its group, or the shop, as a whole.",
    STACK: "What the stack's other learners and its second level change in LightGBM's forecast.",
    MULTIPLIER: 'The setting "multiplier", and the correction for a forecast made on a log or root scale.',
    CLOSED: "The shop is closed, or the series is not sold in this period.",
    "seasonal naive": "The share of demand a season earlier, which beat the models on the holdout.",
    "moving average": "The share of the recent mean, which beat the models on the holdout.",
}


def booster_parts(booster: lgb.Booster, inputs: Array) -> Parts:
    *added, expected = np.asarray(booster.predict(inputs, pred_contrib=True)).T
    return Parts(expected, dict(zip(booster.feature_name(), added, strict=True)))


def model_parts(model: Model, rows: Rows, features: list[Feature]) -> Parts:
    inputs, link, none = model.inputs(rows, features), model.link, np.zeros(len(rows))
    raw = booster_parts(model.booster, inputs).scaled(link.tree_share) + Parts(none, model.lines(inputs))
    if link.objective == ROBUST:
        # The base is the baseline itself, so that a planner can look it up.
        raw = Parts(none, raw.added | {TO_THE_MEAN: raw.base})
    size = (raw.scaled(link.step(rows)) + Parts(link.offset(rows), {})).through(link.to_target_scale)
    expected = size.times(booster_parts(model.gate, inputs).through(expit)) if model.gate else size
    return expected.through(SCALES[link.transform].to_units)


@dataclass(frozen=True)
class RowRecorder(Model):
    """Stands in for a model whose strategy builds rows of its own, and keeps those of some series."""

    series: Array = field(default_factory=lambda: np.empty(0, int))
    seen: list[tuple[Rows, list[Feature]]] = field(default_factory=list)

    def predict(self, rows: Rows, features: list[Feature]) -> Array:
        self.seen.append((rows[np.isin(rows.series_id, self.series)], features))
        return super().predict(rows, features)


def explainer(strategy: Any, marts: Marts, origin: int, series: Array) -> Explainer:
    """A function that splits this strategy's forecasts for rows of these series."""
    features = marts.features
    if isinstance(strategy, Recursive | Total):
        return explainer_of_own_rows(strategy, marts, origin, series)
    if isinstance(strategy, Stack):
        predict, lightgbm = strategy.predictor(marts, [origin], None), strategy.first_level.lightgbm
        return lambda rows: model_parts(lightgbm, rows, features).moved_to(predict(rows), STACK)
    if isinstance(strategy, Direct):
        return lambda rows: model_parts(strategy.model_for(int(rows.horizon[0])), rows, features)
    return lambda rows: model_parts(strategy.models[0], rows, features)


def explainer_of_own_rows(strategy: Recursive | Total, marts: Marts, origin: int, series: Array) -> Explainer:
    model = strategy.models[0]
    recorder = RowRecorder(**{part.name: getattr(model, part.name) for part in fields(model)}, series=series)
    predict = replace(strategy, models={0: recorder}).predictor(marts, [origin], None)
    seen, features = Rows.joined([rows for rows, _ in recorder.seen]), recorder.seen[0][1]

    def explain(rows: Rows) -> Parts:
        same_period = isinstance(strategy, Total) | (seen.period == rows.period[0])
        own = seen[np.isin(seen.series_id, rows.series_id) & same_period]
        own = own[np.argsort(own.series_id)]
        parts = model_parts(model, own, features)[np.searchsorted(own.series_id, rows.series_id)]
        if isinstance(strategy, Recursive):
            return parts
        # One period's share of the total.
        return parts.scaled(np.divide(predict(rows), parts.total, out=np.zeros(len(rows)), where=parts.total > 1e-9))

    return explain


def forecast_parts(
    forecaster: Forecaster, explainers: dict[str, Explainer], rows: Rows, pull: Array | float = 1.0
) -> Parts:
    """The parts of the published forecast, for rows of one horizon."""
    blend, found = forecaster.blend, {}
    for name in blend.weights:
        if name in BASELINES:
            found[name] = Parts(rows.level.astype(np.float64), {}).moved_to(getattr(rows, name), name.replace("_", " "))
        elif starts_from_pooled(forecaster.strategies[name]):
            further = explainers[name](replace(rows, baseline=found["pooled"].total))
            found[name] = found["pooled"] + Parts(np.zeros(len(rows)), further.added)
        else:
            found[name] = explainers[name](rows)
    scale, mixed = SCALES[blend.transform], Parts(np.zeros(len(rows)), {})
    for name, weight in blend.weights.items():
        mixed += found[name].through(lambda units: scale.from_units(units.clip(0))).scaled(weight)
    parts = mixed.through(scale.to_units)
    if forecaster.method == "default":
        centre = blend.mixed(rows, {name: each.total.clip(0) for name, each in found.items()})
        error_size = forecaster.distribution.error_size(rows, forecaster.features, centre)
        parts = parts.moved_to(forecaster.distribution.mean(centre, error_size), TO_THE_MEAN)
    parts = parts.moved_to(parts.total * pull, PULL)
    parts = parts.moved_to(parts.total * blend.multiplier, MULTIPLIER)
    return parts.moved_to(parts.total * rows.open_part, CLOSED)
