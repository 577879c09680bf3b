"""Learns from the holdout what each strategy and each simple baseline counts for."""

from dataclasses import replace

import numpy as np

from train.models.blend import BASELINES, Blend, with_baselines
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.settings import Settings

# These losses are meant to lose on squared error.
OFF_THE_MEAN = ("quantile", "asymmetric")
# A mean of logs or roots is never above the mean. A holdout that says otherwise, or far more, is an odd one.
CORRECTION_RANGE = (1.0, 2.0)


def learn_blend(holdout: Rows, parts: dict[str, Array], settings: Settings) -> Blend:
    scale = SCALES[settings.target_transform]
    root_weight = np.sqrt(holdout.weight) * holdout.is_open
    if settings.target_transform != "log1p":
        # Errors count against their series' size, so that one huge series does not choose for all.
        root_weight = root_weight / (scale.from_units(holdout.level) + np.median(scale.from_units(holdout.level)))
    holdout = replace(holdout, actual=holdout.actual / np.where(holdout.is_open, holdout.open_part, 1))
    errors = {
        name: (scale.from_units(units) - scale.from_units(holdout.actual)) * root_weight
        for name, units in with_baselines(holdout, parts).items()
    }
    weights = dict.fromkeys(parts, 1 / len(parts))
    if settings.blend == "learnt":
        weights = best_weights({name: errors[name] for name in parts})

    if settings.lean_on_baselines and settings.objective not in OFF_THE_MEAN:
        model_error = np.sum([weight * errors[name] for name, weight in weights.items()], axis=0)
        winners = {name: errors[name] for name in BASELINES if np.sum(errors[name] ** 2) < np.sum(model_error**2)}
        if winners:
            shares = best_weights({"model": model_error} | winners)
            model_share = shares.pop("model")
            weights = {name: weight * model_share for name, weight in weights.items()} | shares

    correction = 1.0
    if settings.target_transform != "none" and is_scaled_back(settings.objective, settings.metric):
        total = (Blend(weights, settings.target_transform).mixed(holdout, parts) * holdout.is_open).sum()
        correction = float(np.clip(holdout.actual.sum() / total, *CORRECTION_RANGE)) if total else 1.0
    return Blend(weights, settings.target_transform, correction * settings.multiplier)


def is_scaled_back(objective: str, metric: str) -> bool:
    """A mean of logs or roots runs low in units, and would not add up in a dashboard. A log metric wants it so."""
    return objective not in OFF_THE_MEAN and not metric.endswith("rmsle")


def best_weights(errors: dict[str, Array]) -> dict[str, float]:
    """The weights, none negative and adding up to one, with the least squared error."""
    # It takes most of a second to load, and the default method does without it.
    from scipy.optimize import nnls

    matrix = np.column_stack(list(errors.values()))
    matrix = matrix / (np.linalg.norm(matrix) or 1)
    # The row of ones asks for a sum of one. Scaling to it afterwards gives the exact optimum.
    stacked = np.vstack([np.linalg.qr(matrix, mode="r"), np.ones(len(errors))])
    weights, _ = nnls(stacked, np.eye(len(stacked))[-1])
    return dict(zip(errors, (weights / weights.sum()).tolist(), strict=True))
