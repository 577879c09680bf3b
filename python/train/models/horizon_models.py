"""Small models, one for each horizon, of what the pooled model gets wrong there."""

from dataclasses import replace
from typing import Any

import numpy as np

from train.models.default.departures import Labels
from train.models.link import ROBUST, Link
from train.models.marts import Marts
from train.models.plain.booster import Model, binned, lgb, tree_parameters
from train.models.plain.strategies import Direct, Pooled, Split
from train.models.rows import Rows
from train.progress import tracked
from train.settings import Settings

# A leaf moves a forecast by a fortieth at most, so that all rounds together stay within a fifth.
TREES = {"num_leaves": 4, "learning_rate": 0.05, "max_delta_step": 0.5, "feature_fraction": 0.3, "bagging_freq": 0}
ROUNDS = 8
MOST_ROWS = 30_000


def fit_horizons(
    data: lgb.Dataset, rows: Rows, link: Link, split: Split, parameters: dict[str, Any], settings: Settings
) -> Direct:
    """The rows' baseline is the pooled forecast. No model sees the holdout."""
    labels, models = Labels.of(rows, link, settings), {}
    before = rows.period <= split.holdout_origin
    for horizon in tracked(np.unique(rows.horizon[before]).tolist(), "Fitting a model per horizon"):
        chosen = np.flatnonzero(before & (rows.horizon == horizon))
        own = TREES | {"min_data_in_leaf": max(50, len(chosen) // 20), "objective": labels[chosen].gradients}
        models[horizon] = Model(lgb.train(parameters | own, data.subset(chosen.tolist()), ROUNDS), link)
    return Direct(models)


def fit_after_pooled(marts: Marts, split: Split, pooled: Pooled) -> Direct:
    """The same after plain boosting, from the pooled model as of the holdout's origin."""
    settings = marts.settings
    rows = marts.here().training_rows(settings.trained_horizons, split.holdout_origin, MOST_ROWS)
    parameters = tree_parameters(settings, len(rows)) | {"feature_pre_filter": False, "num_threads": 1}
    data = binned(rows.features, marts.features, rows.actual, parameters)
    rows = replace(rows, baseline=pooled.models[0].predict(rows, marts.features))
    return fit_horizons(data, rows, Link(ROBUST, settings.target_transform, anchor=True), split, parameters, settings)
