"""Planned orders are worked out afresh from each forecast's uncertainty. Only that uncertainty is fitted."""

from dataclasses import dataclass

import pyarrow as pa

from train.models.distribution import Distribution, Estimate
from train.models.marts import Marts
from train.models.method_fit import MethodFit
from train.models.plain.strategies import Total
from train.models.rows import Array, Rows
from train.models.split import Split
from train.ordering import at_once
from train.ordering.at_once import AtOnce, Orders
from train.ordering.planned.demand_paths import LEVELS, DemandModel, Outlook, Quantiles, learn_correlation
from train.ordering.planned.order_list import order_list


@dataclass(frozen=True)
class Planned:
    demand_model: DemandModel
    distribution: Distribution
    """The forecaster's, at the LEVELS that paths are drawn from."""
    scored: AtOnce | None = None
    """The metric `profit` judges orders that arrive at once. They are made for that score, and never published."""

    @property
    def model(self) -> Total | None:
        return self.scored.model if self.scored else None

    def orders(self, marts: Marts, rows: Rows, units: Array) -> Orders | None:
        return self.scored.orders(marts, rows, units) if self.scored else None

    def outlook(self, estimate: Estimate) -> Outlook:
        distribution, means = self.distribution, None
        if distribution.is_mean:
            means = distribution.mean(estimate.centre, estimate.error_size) * estimate.factor
        return Outlook(estimate.rows, quantiles_of(estimate, distribution), self.demand_model, means)

    def table(self, marts: Marts, estimate: Estimate, units: Array, orders: Orders | None) -> pa.Table:
        return order_list(marts.warehouse, self.outlook(estimate), units, marts.settings.resolved["order_cover"])

    def notes(self, marts: Marts) -> list[str]:
        notes = []
        (unstocked,) = marts.warehouse.rows("select count(*) from series where stock is null")[0]
        if unstocked:
            notes.append(f"{unstocked:,} series have no figure for stock (--stock), and count as sold out.")
        if marts.settings.order_model:
            notes.append('Setting "order_model" has no effect on orders with lead times, packs or holding costs.')
        return notes


def fit(marts: Marts, split: Split, fitted: MethodFit) -> tuple[Planned, Planned]:
    """As of the holdout's origin, and as of the cutoff."""
    holdout, are_whole = fitted.holdout, fitted.distribution.are_whole
    distribution = fitted.distribution.with_levels(LEVELS, holdout)
    correlation, persistence = learn_correlation(holdout.rows, quantiles_of(holdout, distribution), are_whole)
    model = DemandModel(correlation, persistence, are_whole)
    is_scored = marts.settings.order_level is not None
    before_holdout, at_cutoff = at_once.fit(marts, split, fitted) if is_scored else (None, None)
    return Planned(model, distribution, before_holdout), Planned(model, distribution, at_cutoff)


def quantiles_of(estimate: Estimate, distribution: Distribution) -> Quantiles:
    return lambda positions: distribution.at_levels(estimate[positions])
