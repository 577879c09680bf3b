"""Orders are worked out afresh from each forecast's uncertainty. Only that uncertainty is fitted."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from train.models.distribution import Distribution, Estimate
from train.models.marts import Marts
from train.models.method_fit import MethodFit
from train.models.rows import Array
from train.models.split import Split
from train.ordering.correlation import learn_correlation
from train.ordering.demand_paths import LEVELS, DemandModel, Outlook, Quantiles
from train.ordering.notes import term_notes
from train.ordering.order_model import CoverModel, Orders, fit_order_model
from train.ordering.planning import plan
from train.ordering.tables import order_tables
from train.ordering.terms import Supply, plain_terms


@dataclass(frozen=True)
class Planned:
    demand_model: DemandModel
    distribution: Distribution
    """The forecaster's, at the LEVELS that paths are drawn from."""
    cover_model: CoverModel | None = None
    """It knows nothing of lead times or packs. With those, it serves the metric `profit` alone."""

    def outlook(self, estimate: Estimate) -> Outlook:
        distribution, means = self.distribution, None
        if distribution.is_mean:
            means = estimate.expected(distribution)
        return Outlook(estimate.rows, quantiles_of(estimate, distribution), self.demand_model, means)

    def orders(self, marts: Marts, estimate: Estimate, units: Array) -> Orders | None:
        """The orders from the estimate's first origin that a profit is scored on, or that the cover model asks for."""
        settings, level = marts.settings, marts.settings.order_level
        if level is None or not (self.cover_model or (settings.underage_cost and settings.overage_cost)):
            return None
        is_first = estimate.rows.origin == estimate.rows.origin.min()
        estimate, units = estimate[is_first], units[is_first]
        if self.cover_model:
            return self.cover_model.orders(marts, estimate.rows, units)
        totals, (expected,) = estimate.rows.totals(settings.cover_periods, units)
        terms = plain_terms(totals.series_id, settings.cover_periods, level, self.distribution.are_whole)
        no_supply = Supply(np.zeros(len(terms)), np.zeros((len(terms), settings.cover_periods)))
        return Orders(totals, expected, plan(self.outlook(estimate), terms, no_supply).order_quantity)

    def tables(self, marts: Marts, estimate: Estimate, units: Array, orders: Orders | None) -> dict[str, pa.Table]:
        """`orders` and `stock_projection` for a forecast from the cutoff, by series id and period number."""
        modelled = orders if self.follows_cover_model(marts) else None
        return order_tables(marts.warehouse, self.outlook(estimate), units, modelled)

    def follows_cover_model(self, marts: Marts) -> bool:
        return self.cover_model is not None and not marts.settings.has_supply_terms

    def notes(self, marts: Marts) -> list[str]:
        """What a run should say about these orders."""
        if self.cover_model and self.follows_cover_model(marts):
            return self.cover_model.notes(marts)
        return term_notes(marts.warehouse, marts.settings)


def fit_ordering(marts: Marts, split: Split, fitted: MethodFit) -> tuple[Planned, Planned] | tuple[None, None]:
    """As of the holdout's origin, and as of the cutoff."""
    settings, holdout = marts.settings, fitted.holdout
    if not settings.ordering:
        return None, None
    distribution = fitted.distribution.with_levels(LEVELS, holdout)
    unseen = [holdout, fitted.left_out] if fitted.left_out else [holdout]
    sources = [(estimate.rows, quantiles_of(estimate, distribution)) for estimate in unseen]
    model = learn_correlation(sources, distribution.are_whole)
    has_model = settings.order_model and settings.order_level is not None
    before_holdout, at_cutoff = fit_order_model(marts, split) if has_model else (None, None)
    return Planned(model, distribution, before_holdout), Planned(model, distribution, at_cutoff)


def quantiles_of(estimate: Estimate, distribution: Distribution) -> Quantiles:
    return lambda positions: distribution.at_levels(estimate[positions])
