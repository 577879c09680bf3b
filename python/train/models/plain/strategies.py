"""Fits the strategies by plain boosting, each as of the holdout's origin and as of the cutoff."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from train.models.marts import Marts
from train.models.plain.booster import fit_model
from train.models.rows import Array
from train.models.split import Split, too_little_history
from train.models.strategies import Direct, Pooled, Predictor
from train.models.trees import Model
from train.progress import bar, tracked

# A horizon's rounds are the mean of where this many stopped: a week of them, so that every weekday counts.
RECENT_STOPS = 7


@dataclass(frozen=True)
class Total:
    """One model of the total over the periods to cover, spread evenly over those that are open."""

    models: dict[int, Model]

    @classmethod
    def fit(cls, marts: Marts, split: Split) -> tuple[Self, Self]:
        early, final = fit_one_model(marts.for_totals(), split, [marts.settings.cover_periods])
        return cls({0: early}), cls({0: final})

    def totals(self, marts: Marts, origins: Sequence[int]) -> Predictor:
        totals, keys, units = marts.for_totals(), [], []
        predict = partial(self.models[0].predict_open, features=totals.features)
        for rows, total in totals.map_batches(predict, origins, [marts.settings.cover_periods], None):
            keys.append(rows.origin_key)
            units.append(total)
        find = lookup(np.concatenate(keys), np.concatenate(units))
        return lambda rows: find(rows.origin_key)

    def predictor(self, marts: Marts, origins: Sequence[int], until: int | None) -> Predictor:
        total, cover = self.totals(marts, origins), marts.settings.cover_periods
        batches = replace(marts, features=marts.features[:1]).batches(origins, range(1, cover + 1), None)
        open_keys = np.concatenate([batch.origin_key[batch.is_open] for batch in batches])
        open_periods = lookup(*np.unique(open_keys, return_counts=True))
        return lambda rows: total(rows) / open_periods(rows.origin_key).clip(1)


def fit_direct(marts: Marts, split: Split) -> tuple[Direct, Direct]:
    early: dict[int, Model] = {}
    final: dict[int, Model] = {}
    stops: list[int] = []

    def mean_of_recent_stops(rounds: int) -> int:
        # One horizon's holdout is a few days, and its stopping point is noisy.
        stops.append(rounds)
        return round(float(np.mean(stops[-RECENT_STOPS:])))

    for horizon in tracked(marts.settings.trained_horizons, "Fitting a model per horizon"):
        rows = marts.training_rows([horizon], split.cutoff)
        if len(rows):
            model, final[horizon] = fit_model(
                rows, marts.features, marts.settings, split.holdout_origin, mean_of_recent_stops
            )
            early |= {horizon: model} if model else {}
    if not early:
        raise too_little_history(marts, split)
    return Direct(early), Direct(final)


def fit_pooled(marts: Marts, split: Split) -> tuple[Pooled, Pooled]:
    early, final = fit_one_model(marts, split, marts.settings.trained_horizons)
    return Pooled({0: early}), Pooled({0: final})


def fit_one_model(marts: Marts, split: Split, horizons: Sequence[int]) -> tuple[Model, Model]:
    early = None
    with bar("Fitting a pooled model"):
        rows = marts.training_rows(horizons, split.cutoff, marts.settings.pooled_rows)
        if len(rows):
            early, final = fit_model(rows, marts.features, marts.settings, split.holdout_origin)
    if not early:
        raise too_little_history(marts, split)
    return early, final


def lookup(keys: Array, values: Array) -> Callable[[Array], Array]:
    """A function from keys to their values, and to zero for a key that is not there."""
    order = np.argsort(keys)
    keys, values = np.append(keys[order], np.iinfo(np.int64).max), np.append(values[order], 0)

    def find(wanted: Array) -> Array:
        position = np.searchsorted(keys, wanted)
        return np.where(keys[position] == wanted, values[position], 0)

    return find
