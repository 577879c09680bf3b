"""The default method: leave out blocks of time in turn, and average the models.

Every training row is forecast by the model that left its block out. Those errors cover every season, and they give
the models for each horizon, the trees' share of the forecast and the quantiles. The latest block is the holdout.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import singledispatch
from typing import Any

import numpy as np

from train.models.blend import Blend
from train.models.default.departures import Examples, Fitted, joined_trees
from train.models.default.drift import telling_features
from train.models.default.shocks import Shocks
from train.models.default.spread import Spread
from train.models.default.spread_fitting import fit_spread
from train.models.distribution import Estimate
from train.models.horizon_models import fit_horizons
from train.models.link import ROBUST, Link
from train.models.marts import Marts
from train.models.method_fit import MethodFit
from train.models.predicting import predict_estimate
from train.models.robust_loss import Labels
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.models.split import Split, too_little_history
from train.models.strategies import Pooled, Strategy
from train.models.trees import Model, lgb
from train.progress import bar
from train.settings import Settings
from train.threads import pool_size, thread_count

# Each model still learns from two thirds of the rows, and the three are fitted side by side.
FOLDS = 3
# A block spans at least this many weeks, or longer periods, so that few of its rows have a neighbour outside it.
BLOCK_CYCLES = 4
# A tree gets a leaf for every 8 of the root of the distinct labels: 6 up to about 3,000 labels, and 24 from 37,000.
ROOT_LABELS_PER_LEAF, LEAF_RANGE = 8, (6, 24)
# A leaf holds this many distinct labels, unless that leaves room for fewer than so many leaves.
LABELS_PER_LEAF, ROOM_FOR_LEAVES = 20, 10
# The shares that the trees may count for. Of two that are equally good, the first is taken.
TREE_SHARES = np.linspace(1, 0, 11).tolist()
# With months or longer periods, the trees are trusted in full from this many on, and never less than the least.
TRUSTED_PERIODS, LEAST_TRUST = 120, 0.25


@dataclass(frozen=True)
class PooledFit:
    examples: Examples
    data: lgb.Dataset
    link: Link
    unseen: Array
    """Each training row's forecast in units, by the model that left its block out."""
    before_holdout: Pooled
    at_cutoff: Pooled


def fit(marts: Marts, split: Split) -> MethodFit:
    settings = marts.settings
    rows = marts.here().training_rows(settings.trained_horizons, split.cutoff, settings.pooled_rows)
    if len(rows) < FOLDS or rows.period.min() > split.holdout_origin:
        raise too_little_history(marts, split)
    pooled = fit_pooled(marts, rows, split)
    examples, link, unseen = pooled.examples, pooled.link, pooled.unseen
    before_holdout: dict[str, Strategy] = {"pooled": pooled.before_holdout}
    at_cutoff: dict[str, Strategy] = {"pooled": pooled.at_cutoff}
    if "direct" in settings.strategies:
        from_pooled = replace(rows.without_features(), baseline=unseen)
        direct = fit_horizons(pooled.data, from_pooled, link, split, examples.parameters, settings)
        before_holdout["direct"] = at_cutoff["direct"] = direct
    blend = Blend(dict.fromkeys(at_cutoff, 1 / len(at_cutoff)), settings.target_transform, settings.multiplier)
    spread = fit_spread(rows, examples, unseen, settings)
    holdout = predict_estimate(marts, before_holdout, blend, spread, split.origins, until=split.cutoff)
    left_out = left_out_estimate(marts, rows, unseen, spread) if settings.ordering else None
    return MethodFit(at_cutoff, blend, spread, holdout, left_out)


def left_out_estimate(marts: Marts, rows: Rows, unseen: Array, spread: Spread) -> Estimate:
    # A training label is already that of a period that is fully open.
    fully_open = replace(rows.without_features(), open_part=np.ones(len(rows)))
    return Estimate(fully_open, {}, unseen, spread.error_size(rows, marts.features, unseen), multiplier=1.0)


def fit_pooled(marts: Marts, rows: Rows, split: Split) -> PooledFit:
    link = Link(ROBUST, marts.settings.target_transform, anchor=True)
    examples = examples_of(rows, marts, link, split)
    data, folds = examples.binned(), np.unique(examples.fold).tolist()
    with bar("Fitting a pooled model"):
        fitted = fit_folds(marts, examples, data, folds)

    # Each row is forecast by the model that left its block out.
    line, boosted = np.zeros((2, len(rows)))
    for fold, model in zip(folds, fitted, strict=True):
        left_out = examples.fold == fold
        line[left_out], boosted[left_out] = model.line, model.boosted
    link = replace(link, tree_share=tree_share(examples.labels.less(line), boosted, marts, split))
    departure = line + link.tree_share * boosted
    on_target_scale = link.offset(rows) + link.step(rows) * departure
    unseen = SCALES[link.transform].to_units(on_target_scale.clip(0))

    # The first fold's model is the one that has not seen the holdout.
    before_holdout, at_cutoff = averaged(fitted[:1], examples, link), averaged(fitted, examples, link)
    return PooledFit(examples, data, link, unseen, before_holdout, at_cutoff)


def examples_of(rows: Rows, marts: Marts, link: Link, split: Split) -> Examples:
    settings, features = marts.settings, telling_features(rows, marts.features)
    inputs = np.ascontiguousarray(rows.features[:, [marts.features.index(feature) for feature in features]])
    fold = folds_of(rows.period, split, settings)
    if not np.ptp(fold):
        # All labels lie in one block, so its rows take turns.
        fold = np.arange(len(rows)) % FOLDS
    # A label is one series in one target period, however many horizons reach it.
    label_count = len(np.unique(replace(rows, origin=rows.period).origin_key))
    parameters = tree_parameters(settings, len(rows), label_count)
    labels, shocks = Labels.of(rows, link, settings), Shocks.of(rows, is_daily=settings.grain == "day")
    return Examples(inputs, features, labels, label_count, fold, parameters, settings.rounds, settings.patience, shocks)


def averaged(models: list[Fitted], examples: Examples, link: Link) -> Pooled:
    names = [examples.features[position].name for position in examples.effects]
    mean_slopes = np.mean([model.slopes for model in models], axis=0)
    slopes = dict(zip(names, mean_slopes.tolist(), strict=True))
    link = replace(link, tree_share=link.tree_share / len(models), slopes=slopes)
    return Pooled({0: Model(joined_trees([model.trees for model in models]), link, curves=models[0].curves)})


def folds_of(period: Array, split: Split, settings: Settings) -> Array:
    """The holdout is in fold 0. Before it, blocks of half a horizon, or else four weeks, take turns."""
    earlier_periods = split.holdout_origin - period.min() + 1
    wanted_length = max(settings.last_horizon // 2, BLOCK_CYCLES * settings.cycle)
    # A short history has shorter blocks, so that every fold gets one.
    length = max(1, min(wanted_length, earlier_periods // FOLDS))
    blocks_back = (split.holdout_origin - period) // length + 1
    return np.where(period > split.holdout_origin, 0, blocks_back % FOLDS)


@singledispatch
def fit_folds(marts: Marts, examples: Examples, data: lgb.Dataset, folds: list[int]) -> list[Fitted]:
    """Side by side: small trees do not keep several cores busy. distributed/ registers the same for a cluster."""
    with ThreadPoolExecutor(pool_size(len(folds))) as pool:
        return list(pool.map(lambda fit: fit(), [examples.fitter(data, fold) for fold in folds]))


def tree_parameters(settings: Settings, row_count: int, label_count: int) -> dict[str, Any]:
    """Trees grow with the number of distinct labels."""
    leaf_rows = max(np.sqrt(row_count), LABELS_PER_LEAF * row_count / label_count)
    most_leaf_rows = max(1, row_count / ROOM_FOR_LEAVES)
    return {
        "learning_rate": 0.1,
        "num_leaves": int(np.clip(np.sqrt(label_count) / ROOT_LABELS_PER_LEAF, *LEAF_RANGE)),
        "min_data_in_leaf": int(np.clip(leaf_rows, 1, most_leaf_rows)),
        "feature_fraction": 0.4,
        # Without a frequency, LightGBM ignores the fraction.
        "bagging_freq": int(settings.lightgbm.get("bagging_fraction", 1) != 1),
        "lambda_l2": 1.0,
        "max_bin": 63,
        "bin_construct_sample_cnt": 10_000,
        "enable_bundle": False,
        "is_enable_sparse": False,
        "feature_pre_filter": False,
        "cat_smooth": 50,
        "cat_l2": 100,
        "max_cat_threshold": 8,
        "seed": settings.seed,
        "deterministic": True,
        "force_col_wise": not settings.lightgbm.get("force_row_wise"),
        "num_threads": max(1, thread_count() // FOLDS),
        "verbosity": -1,
    } | settings.lightgbm


def tree_share(labels: Labels, boosted: Array, marts: Marts, split: Split) -> float:
    """The trees count as far as they proved right on the blocks that they had not seen."""
    settings = marts.settings
    if not settings.lean_on_baselines:
        return 1.0
    proved = min(TREE_SHARES, key=lambda share: labels.loss(share * boosted))
    if settings.grain not in ("month", "quarter", "fiscal"):
        return proved
    # From a few dozen months they also learn those periods' shocks, which neighbouring blocks share.
    periods = split.cutoff - marts.warehouse.first_period + 1
    return proved * float(np.clip(periods / TRUSTED_PERIODS, LEAST_TRUST, 1))
