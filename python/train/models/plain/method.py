"""Fits each strategy twice: up to the holdout, whose errors give the blend and the quantiles, and up to the cutoff."""

from dataclasses import replace
from pkgutil import resolve_name
from typing import NamedTuple

from train.models.distribution import Estimate
from train.models.horizon_models import fit_horizons
from train.models.link import ROBUST, Link
from train.models.marts import Marts
from train.models.method_fit import MethodFit
from train.models.plain.blend import is_scaled_back, learn_blend
from train.models.plain.booster import tree_parameters
from train.models.plain.intervals import calibrate
from train.models.predicting import predict_parts
from train.models.split import Split
from train.models.strategies import Direct, Pooled, Strategy
from train.models.trees import binned
from train.settings import Settings


class Named(NamedTuple):
    """Named rather than imported, so that a strategy's libraries load only when it is used."""

    kind: str
    fit: str


STRATEGIES = {
    "direct": Named("train.models.strategies:Direct", "train.models.plain.strategies:fit_direct"),
    "pooled": Named("train.models.strategies:Pooled", "train.models.plain.strategies:fit_pooled"),
    "total": Named("train.models.plain.strategies:Total", "train.models.plain.strategies:Total.fit"),
    "recursive": Named("train.models.plain.recursive:Recursive", "train.models.plain.recursive:Recursive.fit"),
    "stack": Named("train.models.stack.stack:Stack", "train.models.stack.stack:Stack.fit"),
}
# The corrections of the pooled model have four leaves a tree, and need no more rows than this.
CORRECTION_ROWS = 30_000


def fit(marts: Marts, split: Split) -> MethodFit:
    settings = marts.settings.changed(objective=plain_objective(marts.settings))
    marts = replace(marts, settings=settings)
    before_holdout, at_cutoff = fit_strategies(marts, split)

    rows, parts = predict_parts(marts, before_holdout, split.origins, until=split.cutoff)
    blend = learn_blend(rows, parts, settings)
    units, is_mean = blend.combine(rows, parts), is_scaled_back(settings.objective, settings.metric)
    calibration = calibrate(rows.actual, units, rows.horizon, rows.series_id, settings.quantiles, is_mean)
    holdout = Estimate(rows, parts, blend.mixed(rows, parts), calibration.width(rows.horizon), blend.multiplier)
    return MethodFit(at_cutoff, blend, calibration, holdout)


def plain_objective(settings: Settings) -> str:
    """The loss that plain boosting uses. Only the default method has the robust one, so another stands in for it."""
    if settings.objective != ROBUST:
        return settings.objective
    return "poisson" if settings.target_transform == "none" else "l2"


def fit_strategies(marts: Marts, split: Split) -> tuple[dict[str, Strategy], dict[str, Strategy]]:
    """The strategies as of the holdout's origin, and as of the cutoff."""
    names = marts.settings.strategies
    corrects_pooled = marts.settings.resolved.get("start_from_pooled") and {"direct", "pooled"} <= set(names)
    before_holdout, at_cutoff = {}, {}
    for name in names:
        if not (corrects_pooled and name == "direct"):
            before_holdout[name], at_cutoff[name] = resolve_name(STRATEGIES[name].fit)(marts, split)
    if corrects_pooled:
        before_holdout["direct"] = at_cutoff["direct"] = fit_after_pooled(marts, split, before_holdout["pooled"])
    return before_holdout, at_cutoff


def fit_after_pooled(marts: Marts, split: Split, pooled: Pooled) -> Direct:
    """Small models that correct the pooled one, which is as of the holdout's origin."""
    settings = marts.settings
    rows = marts.here().training_rows(settings.trained_horizons, split.holdout_origin, CORRECTION_ROWS)
    parameters = tree_parameters(settings, len(rows)) | {"feature_pre_filter": False, "num_threads": 1}
    data = binned(rows.features, marts.features, rows.actual, parameters)
    rows = replace(rows, baseline=pooled.models[0].predict(rows, marts.features))
    return fit_horizons(data, rows, Link(ROBUST, settings.target_transform, anchor=True), split, parameters, settings)
