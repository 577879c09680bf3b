"""Small models, one for each horizon, of what the pooled model gets wrong there."""

from typing import Any

import numpy as np

from train.models.link import Link
from train.models.robust_loss import Labels
from train.models.rows import Rows
from train.models.split import Split
from train.models.strategies import Direct
from train.models.trees import Model, lgb
from train.progress import tracked
from train.settings import Settings

# A leaf moves a forecast by a fortieth at most, so that all rounds together stay within a fifth.
TREES = {"num_leaves": 4, "learning_rate": 0.05, "max_delta_step": 0.5, "feature_fraction": 0.3, "bagging_freq": 0}
ROUNDS = 8
# A leaf holds a twentieth of its horizon's rows, and never so few that it could learn their luck.
LEAF_PARTS, FEWEST_LEAF_ROWS = 20, 50


def fit_horizons(
    data: lgb.Dataset, rows: Rows, link: Link, split: Split, parameters: dict[str, Any], settings: Settings
) -> Direct:
    """The rows' baseline is the pooled forecast. No model sees the holdout."""
    labels, models = Labels.of(rows, link, settings), {}
    before = rows.period <= split.holdout_origin
    for horizon in tracked(np.unique(rows.horizon[before]).tolist(), "Fitting a model per horizon"):
        chosen = np.flatnonzero(before & (rows.horizon == horizon))
        leaf_rows = max(FEWEST_LEAF_ROWS, len(chosen) // LEAF_PARTS)
        own = TREES | {"min_data_in_leaf": leaf_rows, "objective": labels[chosen].gradients}
        models[horizon] = Model(lgb.train(parameters | own, data.subset(chosen.tolist()), ROUNDS), link)
    return Direct(models)
