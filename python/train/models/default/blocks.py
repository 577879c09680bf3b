"""The default method: leave out blocks of time in turn, and average the models.

Every training row is forecast by the model that left its block out. Those errors cover every season, and they give
the models for each horizon, the trees' share of the forecast and the quantiles. The latest block is the holdout.
"""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import singledispatch
from typing import Any

import numpy as np

from train.models.default.departures import Examples, Fitted, Labels, joined_trees
from train.models.default.spread import Spread, fit_spread
from train.models.horizon_models import fit_horizons
from train.models.link import ROBUST, Link
from train.models.marts import Feature, Marts
from train.models.plain.blend import Blend
from train.models.plain.booster import Model, lgb
from train.models.plain.strategies import Pooled, Split, Strategy, too_little_history
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.progress import tracked
from train.settings import Settings

FOLDS = 3
TRUSTED_PERIODS = 120


@dataclass(frozen=True)
class BlockFit:
    as_of_holdout: dict[str, Strategy]
    final: dict[str, Strategy]
    blend: Blend
    spread: Spread


def fit_in_blocks(marts: Marts, split: Split) -> BlockFit:
    settings = marts.settings
    rows = marts.here().training_rows(settings.trained_horizons, split.cutoff, settings.pooled_rows)
    if len(rows) < FOLDS or rows.period.min() > split.holdout_origin:
        raise too_little_history(marts, split)
    link = Link(ROBUST, settings.target_transform, anchor=True)
    examples = examples_of(rows, marts, link, split)
    data, folds = examples.binned(), np.unique(examples.fold).tolist()
    for _ in tracked([0], "Fitting a pooled model"):
        fitted = fit_folds(marts, examples, data, folds)

    line, boosted = np.zeros((2, len(rows)))
    for fold, model in zip(folds, fitted, strict=True):
        line[examples.fold == fold], boosted[examples.fold == fold] = model.line, model.boosted
    link = replace(link, tree_share=tree_share(examples.labels.less(line), boosted, marts, split))
    unseen = link.offset(rows) + link.step(rows) * (line + link.tree_share * boosted)
    unseen = SCALES[link.transform].to_units(unseen.clip(0))

    by_horizon: dict[str, Strategy] = {}
    if "direct" in settings.strategies:
        from_pooled = replace(rows.without_features(), baseline=unseen)
        by_horizon["direct"] = fit_horizons(data, from_pooled, link, split, examples.parameters, settings)
    # The first fold's model is the one that has not seen the holdout.
    early, final = ({"pooled": averaged(models, examples, link), **by_horizon} for models in (fitted[:1], fitted))
    blend = Blend(dict.fromkeys(final, 1 / len(final)), settings.target_transform, settings.multiplier)
    return BlockFit(early, final, blend, fit_spread(rows, examples, unseen, settings))


def examples_of(rows: Rows, marts: Marts, link: Link, split: Split) -> Examples:
    settings, features = marts.settings, telling_features(rows, marts.features)
    inputs = np.ascontiguousarray(rows.features[:, [marts.features.index(feature) for feature in features]])
    fold = folds_of(rows.period, split, settings)
    if not np.ptp(fold):
        # All labels lie in one block, so its rows take turns.
        fold = np.arange(len(rows)) % FOLDS
    label_count = len(np.unique(replace(rows, origin=rows.period, horizon=0 * rows.horizon).key))
    parameters = tree_parameters(settings, len(rows), label_count)
    labels = Labels.of(rows, link, settings)
    return Examples(inputs, features, labels, label_count, fold, parameters, settings.rounds, settings.patience)


def averaged(models: list[Fitted], examples: Examples, link: Link) -> Strategy:
    names = [examples.features[position].name for position in examples.effects]
    slopes = dict(zip(names, np.mean([model.slopes for model in models], axis=0).tolist(), strict=True))
    link = replace(link, tree_share=link.tree_share / len(models), slopes=slopes)
    return Pooled({0: Model(joined_trees([model.trees for model in models]), link, curves=models[0].curves)})


def folds_of(period: Array, split: Split, settings: Settings) -> Array:
    """The holdout is in fold 0. Before it, blocks of half a horizon, or else four weeks, take turns."""
    earlier = split.holdout_origin - period.min() + 1
    block = max(1, min(max(settings.last_horizon // 2, 4 * settings.cycle), earlier // FOLDS))
    return np.where(period > split.holdout_origin, 0, ((split.holdout_origin - period) // block + 1) % FOLDS)


@singledispatch
def fit_folds(marts: Marts, examples: Examples, data: lgb.Dataset, folds: list[int]) -> list[Fitted]:
    """Side by side: small trees do not keep several cores busy. distributed/ registers the same for a cluster."""
    with ThreadPoolExecutor(len(folds)) as pool:
        return list(pool.map(lambda fit: fit(), [examples.fitter(data, fold) for fold in folds]))


def tree_parameters(settings: Settings, row_count: int, label_count: int) -> dict[str, Any]:
    """Trees grow with the number of distinct labels."""
    return {
        "learning_rate": 0.1,
        "num_leaves": int(np.clip(np.sqrt(label_count) / 8, 6, 24)),
        "min_data_in_leaf": int(
            np.clip(max(np.sqrt(row_count), 20 * row_count / label_count), 1, max(1, row_count / 10))
        ),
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
        "num_threads": max(1, (os.cpu_count() or 1) // FOLDS),
        "verbosity": -1,
    } | settings.lightgbm


def telling_features(rows: Rows, features: list[Feature]) -> list[Feature]:
    """Leaves out the value of a known number that only drifts, such as a price index. It would tell the trees the date.

    How far it lies from its usual value, and the series' response to that, stay.
    """
    columns = {feature.name: rows.features[:, position] for position, feature in enumerate(features)}
    known = [f.name for f in features if f.family == "known" and f.type == "number" and f"{f.name}_before" in columns]
    drifting = [name for name in known if only_drifts(columns[name], columns[f"{name}_before"], rows.series_id)]
    left_out = {name + ending for name in drifting for ending in ("", "_before", "_after")}
    return [feature for feature in features if feature.name not in left_out]


def only_drifts(value: Array, before: Array, series_id: Array) -> bool:
    """Whether its step from one period to the next is under a fifth of its spread within a series."""
    given = np.isfinite(value + before)
    if not given.any():
        return False
    value, before, series = value[given], before[given], np.unique(series_id[given], return_inverse=True)[1]
    usual = (np.bincount(series, value) / np.bincount(series))[series]
    return bool(np.mean((value - before) ** 2) < 0.2**2 * np.mean((value - usual) ** 2))


def tree_share(labels: Labels, boosted: Array, marts: Marts, split: Split) -> float:
    """The trees count as far as they proved right on the blocks that they had not seen."""
    settings = marts.settings
    if not settings.lean_on_baselines:
        return 1.0
    proved = min(np.linspace(1, 0, 11).tolist(), key=lambda share: labels.loss(share * boosted))
    if settings.grain not in ("month", "quarter", "fiscal"):
        return proved
    # From a few dozen months they also learn those periods' shocks, which neighbouring blocks share.
    periods = split.cutoff - marts.warehouse.first_period + 1
    return proved * float(np.clip(periods / TRUSTED_PERIODS, 0.25, 1))
