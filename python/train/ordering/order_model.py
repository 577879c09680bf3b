"""The setting `order_model`: the demand to cover is learnt directly, as a model of the total over the cover."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from train.build.declared import settings_that
from train.errors import ShelfcastError
from train.models.link import ROBUST
from train.models.marts import Marts
from train.models.plain.method import plain_objective
from train.models.plain.strategies import Total
from train.models.rows import Array, Rows
from train.models.split import Split


@dataclass(frozen=True)
class Orders:
    """Orders that arrive at once on an empty shelf, as the metric `profit` judges them."""

    totals: Rows
    """One row per series and origin. `horizon` is the number of periods summed."""
    expected: Array
    demand_to_cover: Array


class CoverModel(Protocol):
    """Says how much demand to cover, in place of the paths."""

    def orders(self, marts: Marts, rows: Rows, units: Array) -> Orders: ...

    def notes(self, marts: Marts) -> list[str]: ...


@dataclass(frozen=True)
class OrderModel:
    total: Total

    def orders(self, marts: Marts, rows: Rows, units: Array) -> Orders:
        totals, (expected,) = rows.totals(marts.settings.cover_periods, units)
        quantity = self.total.totals(marts, np.unique(totals.origin).tolist())(totals)
        return Orders(totals, expected, np.round(quantity))

    def notes(self, marts: Marts) -> list[str]:
        settings = marts.settings
        if settings.order_model.get("objective", settings.objective) != ROBUST:
            return []
        return [
            f"The order model cannot use the objective robust, so it uses {self.total.models[0].link.objective} and "
            'orders the mean demand. To aim at the service level, add "objective: quantile" to "order_model".'
        ]


def fit_order_model(marts: Marts, split: Split) -> tuple[OrderModel, OrderModel]:
    """By plain boosting, whichever method makes the forecast: as of the holdout's origin, and as of the cutoff."""
    settings, allowed = marts.settings, set(settings_that("model"))
    if unknown := set(settings.order_model) - allowed:
        raise ShelfcastError(
            f'setting "order_model" cannot hold "{min(unknown)}". Choose from: {", ".join(sorted(allowed))}.'
        )
    defaults = {"quantile": settings.order_level, "asymmetry": settings.order_level, "two_stage": False}
    own = settings.changed(**defaults | settings.order_model)
    own = own.changed(objective=plain_objective(own))
    before_holdout, at_cutoff = Total.fit(replace(marts, settings=own), split)
    return OrderModel(before_holdout), OrderModel(at_cutoff)
