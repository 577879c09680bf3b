"""Ways to cover the horizon with LightGBM models."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Protocol, Self

import numpy as np

from train.errors import ShelfcastError
from train.models.link import ROBUST
from train.models.marts import Marts
from train.models.plain.booster import Model, fit_model
from train.models.rows import Array, Rows
from train.progress import tracked

Predictor = Callable[[Rows], Array]


@dataclass(frozen=True)
class Split:
    """Labels up to `cutoff` are trained on. Those after `holdout_origin` first serve as the holdout."""

    holdout_origin: int
    cutoff: int


class Strategy(Protocol):
    @property
    def models(self) -> dict[int, Model]:
        """By horizon. A model that serves every horizon is under 0."""

    def predictor(self, marts: Marts, origins: Sequence[int], until: int | None) -> Predictor:
        """A function that gives units for rows at these origins, with targets up to `until` if it is set."""


@dataclass(frozen=True)
class Direct:
    """One model per horizon."""

    models: dict[int, Model]
    RECENT_STOPS: ClassVar = 7

    @classmethod
    def fit(cls, marts: Marts, split: Split) -> tuple[Self, Self]:
        early: dict[int, Model] = {}
        final: dict[int, Model] = {}
        stops: list[int] = []

        def mean_of_recent_stops(rounds: int) -> int:
            # One horizon's holdout is a few days, and its stopping point is noisy.
            stops.append(rounds)
            return round(float(np.mean(stops[-cls.RECENT_STOPS :])))

        for horizon in tracked(marts.settings.trained_horizons, "Fitting a model per horizon"):
            rows = marts.training_rows([horizon], split.cutoff)
            if len(rows):
                model, final[horizon] = fit_model(
                    rows, marts.features, marts.settings, split.holdout_origin, mean_of_recent_stops
                )
                early |= {horizon: model} if model else {}
        if not early:
            raise too_little_history(marts, split)
        return cls(early), cls(final)

    def model_for(self, horizon: int) -> Model:
        """A horizon with no labels, in a short history or on a closed day, borrows the nearest model."""
        return self.models[min(self.models, key=lambda trained: abs(trained - horizon))]

    def predictor(self, marts: Marts, origins: Sequence[int], until: int | None) -> Predictor:
        def predict(rows: Rows) -> Array:
            units = np.empty(len(rows))
            for horizon in np.unique(rows.horizon):
                chosen = rows.horizon == horizon
                units[chosen] = self.model_for(horizon).predict(rows[chosen], marts.features)
            return units

        return predict


@dataclass(frozen=True)
class Pooled:
    """One model for all horizons, with the horizon as a feature."""

    models: dict[int, Model]

    @classmethod
    def fit(cls, marts: Marts, split: Split) -> tuple[Self, Self]:
        early, final = fit_pooled(marts, split, marts.settings.trained_horizons)
        return cls({0: early}), cls({0: final})

    def predictor(self, marts: Marts, origins: Sequence[int], until: int | None) -> Predictor:
        return lambda rows: self.models[0].predict(rows, marts.features)


@dataclass(frozen=True)
class Total:
    """One model of the total over the periods to cover, spread evenly over those that are open."""

    models: dict[int, Model]

    @classmethod
    def fit(cls, marts: Marts, split: Split) -> tuple[Self, Self]:
        early, final = fit_pooled(marts.for_totals(), split, [marts.settings.cover_periods])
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


def starts_from_pooled(strategy: Strategy) -> bool:
    """Whether each horizon's model takes the pooled forecast as its baseline."""
    return isinstance(strategy, Direct) and any(model.link.objective == ROBUST for model in strategy.models.values())


def fit_pooled(marts: Marts, split: Split, horizons: Sequence[int]) -> tuple[Model, Model]:
    early = None
    for _ in tracked([0], "Fitting a pooled model"):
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


def too_little_history(marts: Marts, split: Split) -> ShelfcastError:
    return ShelfcastError(
        f"too little history: no demand to learn from up to {marts.warehouse.label(split.holdout_origin)}, "
        "where the holdout starts. Shorten the horizon or add older sales."
    )
