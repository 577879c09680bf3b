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

from train.models.blend import Blend
from train.models.booster import Model, lgb
from train.models.departures import Examples, Fitted, Labels, X, joined_trees
from train.models.link import ROBUST, Link
from train.models.marts import Feature, Marts
from train.models.rows import Array, Rows
from train.models.scales import SCALES
from train.models.spread import Spread, fit_spread
from train.models.strategies import Direct, Pooled, Split, Strategy, too_little_history
from train.progress import tracked
from train.settings import Settings

FOLDS = 3
HORIZON_TREES = {"num_leaves": 4, "learning_rate": 0.05, "feature_fraction": 0.3}
HORIZON_ROUNDS = 8


@dataclass(frozen=True)
class BlockFit:
    as_of_holdout: dict[str, Strategy]
    final: dict[str, Strategy]
    blend: Blend
    spread: Spread


def fit_in_blocks(marts: Marts, split: Split) -> BlockFit:
    settings, scale = marts.settings, SCALES[marts.settings.target_transform]
    rows = marts.here().training_rows(settings.trained_horizons, split.cutoff, settings.pooled_rows)
    fold = folds_of(rows.period, split, settings)
    if len(folds := np.unique(fold).tolist()) < 2 and not (len(rows) and rows.period.max() <= split.holdout_origin):
        raise too_little_history(marts, split)
    if len(folds) < 2:
        # All labels are of one block, so its series take turns.
        fold = np.arange(len(rows)) % FOLDS
        folds = np.unique(fold).tolist()
    link = Link(ROBUST, settings.target_transform, anchor=True)
    labels, label_count = (
        Labels.of(rows, link, settings),
        len(np.unique(rows.series_id.astype(np.int64) << 32 | rows.period - rows.period.min())),
    )
    features = telling_features(rows, marts.features)
    inputs = np.ascontiguousarray(rows.features[:, [marts.features.index(feature) for feature in features]])
    parameters = tree_parameters(settings, len(rows), label_count)
    examples = Examples(inputs, features, labels, fold, parameters, settings.rounds, settings.patience)
    data = examples.binned()
    for _ in tracked([0], "Fitting a pooled model"):
        fitted = fit_folds(marts, examples, data, folds)

    line, boosted = np.zeros((2, len(rows)))
    for number, model in zip(folds, fitted, strict=True):
        line[fold == number], boosted[fold == number] = model.line, model.boosted
    share = tree_share(labels.less(line), boosted, marts, split)
    departure = line + share * boosted
    unseen = scale.to_units((link.offset(rows) + link.step(rows) * departure).clip(0))

    def pooled(models: list[Fitted]) -> Strategy:
        slopes = np.mean([model.slopes for model in models], axis=0).tolist()
        names = [features[position].name for position in examples.effects]
        averaged = replace(link, tree_share=share / len(models), slopes=dict(zip(names, slopes, strict=True)))
        return Pooled({0: Model(joined_trees([model.trees for model in models]), averaged, curves=fitted[0].curves)})

    by_horizon: dict[str, Strategy] = {}
    if "direct" in settings.strategies:
        from_pooled = replace(rows.without_features(), baseline=unseen)
        by_horizon["direct"] = fit_horizons(
            data, from_pooled, replace(link, tree_share=share), split, parameters, settings
        )
    # The first fold has left the holdout out, unless the holdout has no label.
    early, final = ({"pooled": pooled(models)} | by_horizon for models in (fitted[:1], fitted))
    blend = Blend(dict.fromkeys(final, 1 / len(final)), settings.target_transform, settings.multiplier)
    return BlockFit(early, final, blend, fit_spread(rows, inputs, features, unseen, label_count, parameters, settings))


def folds_of(period: Array, split: Split, settings: Settings) -> Array:
    """The holdout is in fold 0. Before it, blocks of half a horizon, or else four weeks, take turns."""
    earlier = split.holdout_origin - period.min(initial=split.holdout_origin) + 1
    block = max(1, min(max(settings.last_horizon // 2, 4 * settings.cycle), earlier // FOLDS))
    return np.where(period > split.holdout_origin, 0, ((split.holdout_origin - period) // block + 1) % FOLDS)


@singledispatch
def fit_folds(marts: Marts, examples: Examples, data: lgb.Dataset, folds: list[int]) -> list[Fitted]:
    """Side by side: small trees do not keep several cores busy. distributed/ registers the same for a cluster."""
    with ThreadPoolExecutor(len(folds)) as pool:
        return list(pool.map(lambda fit: fit(), [examples.fitter(data, fold) for fold in folds]))


def tree_parameters(settings: Settings, row_count: int, label_count: int) -> dict[str, Any]:
    """Trees grow with the number of distinct labels. A label that stands in several rows is still one."""
    return {
        "learning_rate": 0.1,
        "num_leaves": int(np.clip(np.sqrt(label_count) / 4, 6, 48)),
        "min_data_in_leaf": int(max(min(30, row_count / 10), min(20 * row_count / label_count, row_count / 10), 1)),
        "feature_fraction": 0.4,
        "extra_trees": True,
        # Without a frequency, LightGBM ignores the fraction.
        "bagging_freq": int(settings.lightgbm.get("bagging_fraction", 1) != 1),
        "lambda_l2": 1.0,
        "max_bin": 63,
        "bin_construct_sample_cnt": 10_000,
        "enable_bundle": False,
        "is_enable_sparse": False,
        "feature_pre_filter": False,
        "cat_smooth": 50,
        "seed": settings.seed,
        "deterministic": True,
        "force_col_wise": not settings.lightgbm.get("force_row_wise"),
        "num_threads": max(1, (os.cpu_count() or 1) // FOLDS),
        "verbosity": -1,
    } | settings.lightgbm


def telling_features(rows: Rows, features: list[Feature]) -> list[Feature]:
    """Leaves out a known number that only drifts, such as a price index: it tells the trees the date and no more."""
    column = {feature.name: rows.features[:, position] for position, feature in enumerate(features)}
    drifting = []
    for feature in features:
        if feature.family == "known" and feature.type == "number" and f"{feature.name}_before" in column:
            value, before = column[feature.name], column[f"{feature.name}_before"]
            known = np.isfinite(value + before)
            if X.get("sparse") and known.mean() < 0.5:
                drifting += [feature.name + ending for ending in ("", "_before", "_after", "_against_usual", "_effect")]
            if not known.any():
                continue
            _, series = np.unique(rows.series_id[known], return_inverse=True)
            usual = (np.bincount(series, value[known]) / np.bincount(series))[series]
            if np.mean((value - before)[known] ** 2) < 0.04 * np.mean((value[known] - usual) ** 2):
                drifting += [feature.name + ending for ending in ("", "_before", "_after", *X.get("drift", ()))]
    return [feature for feature in features if feature.name not in drifting]


def tree_share(labels: Labels, boosted: Array, marts: Marts, split: Split) -> float:
    """The trees count as far as they proved right on unseen blocks. Where periods are few, they also learn those
    periods' shocks, which the blocks share, so they count for less."""
    if not marts.settings.lean_on_baselines:
        return 1.0
    proved = min(np.linspace(1, 0, 11).tolist(), key=lambda share: labels.loss(share * boosted))
    periods = split.cutoff - marts.warehouse.first_period + 1
    return (
        proved * float(np.clip(periods / 120, 0.25, 1))
        if marts.settings.resolved["has_seasons"] and marts.settings.cycle == 1
        else proved
    )


def fit_horizons(
    data: lgb.Dataset, rows: Rows, link: Link, split: Split, parameters: dict[str, Any], settings: Settings
) -> Direct:
    """A small model for each horizon, of what the pooled one gets wrong there. None sees the holdout."""
    labels, models = Labels.of(rows, link, settings), {}
    before = rows.period <= split.holdout_origin
    for horizon in tracked(np.unique(rows.horizon[before]).tolist(), "Fitting a model per horizon"):
        chosen = np.flatnonzero(before & (rows.horizon == horizon))
        own = HORIZON_TREES | {"min_data_in_leaf": max(50, len(chosen) // 20), "objective": labels[chosen].gradients}
        models[horizon] = Model(lgb.train(parameters | own, data.subset(chosen.tolist()), HORIZON_ROUNDS), link)
    return Direct(models)
