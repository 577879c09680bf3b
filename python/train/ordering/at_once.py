"""Orders that arrive at once: a quantile of total demand over the periods to cover. Quantiles of days do not add up."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from train.build.declared import settings_that
from train.errors import ShelfcastError
from train.models.distribution import Estimate
from train.models.link import ROBUST
from train.models.marts import Marts
from train.models.method_fit import MethodFit
from train.models.plain.intervals import Calibration, calibrate
from train.models.plain.method import plain_objective
from train.models.plain.strategies import Total
from train.models.rows import Array, Rows
from train.models.split import Split


@dataclass(frozen=True)
class Orders:
    totals: Rows
    """One row per series and origin. `horizon` is the number of periods summed."""
    expected: Array
    demand_to_cover: Array
    """In whole units, before stock on hand is taken off."""


@dataclass(frozen=True)
class AtOnce:
    """Either a model of the total, or a calibrated multiple of the summed forecasts."""

    model: Total | None = None
    calibration: Calibration | None = None

    def orders(self, marts: Marts, rows: Rows, units: Array) -> Orders:
        totals, (expected,) = rows.totals(marts.settings.cover_periods, units)
        if self.model:
            quantity = self.model.totals(marts, np.unique(totals.origin).tolist())(totals)
        else:
            assert self.calibration
            (quantity,) = self.calibration.quantiles(expected, np.ones(len(totals), int)).values()
        return Orders(totals, expected, np.round(quantity))

    def table(self, marts: Marts, estimate: Estimate, units: Array, orders: Orders | None) -> pa.Table:
        """Takes the stock on hand off the demand to cover."""
        assert orders
        wanted = {
            "series_id": orders.totals.series_id,
            "origin": orders.totals.origin,
            "expected_demand": orders.expected,
            "demand_to_cover": orders.demand_to_cover,
        }
        settings = marts.settings
        sql = f"""
            select series_id, origin,
                ceil(greatest(0, demand_to_cover - coalesce(stock, 0)))::bigint as order_quantity,
                {settings.cover_periods} as cover_periods,
                {settings.order_level}::double as service_level,
                expected_demand, demand_to_cover, stock, unit_value
            from wanted join series using (series_id) order by series_id
        """
        return marts.warehouse.table(sql, wanted=pa.table(wanted))

    def notes(self, marts: Marts) -> list[str]:
        settings = marts.settings
        if not self.model or settings.order_model.get("objective", settings.objective) != ROBUST:
            return []
        return [
            f"The order model cannot use the objective robust, so it uses {self.model.models[0].link.objective} and "
            'orders the mean demand. To aim at the service level, add "objective: quantile" to "order_model".'
        ]


def fit(marts: Marts, split: Split, fitted: MethodFit) -> tuple[AtOnce, AtOnce]:
    """As of the holdout's origin, and as of the cutoff."""
    settings = marts.settings
    if settings.order_model:
        return fit_order_model(marts, split)
    assert settings.order_level is not None
    units, _ = fitted.distribution.published(fitted.holdout)
    totals, (expected,) = fitted.holdout.rows.totals(settings.cover_periods, units)
    # Later holdout origins run into the cutoff, and their totals are cut short.
    whole = totals.origin <= max(totals.origin.min(), split.cutoff - settings.cover_periods)
    totals, expected = totals[whole], expected[whole]
    one_horizon = np.ones(len(totals), int)
    calibration = calibrate(totals.actual, expected, one_horizon, totals.series_id, [settings.order_level])
    return AtOnce(calibration=calibration), AtOnce(calibration=calibration)


def fit_order_model(marts: Marts, split: Split) -> tuple[AtOnce, AtOnce]:
    """A model of the total by plain boosting, whichever method makes the forecast."""
    settings, allowed = marts.settings, set(settings_that("model"))
    if unknown := set(settings.order_model) - allowed:
        raise ShelfcastError(
            f'setting "order_model" cannot hold "{min(unknown)}". Choose from: {", ".join(sorted(allowed))}.'
        )
    defaults = {"quantile": settings.order_level, "asymmetry": settings.order_level, "two_stage": False}
    own = settings.changed(**defaults | settings.order_model)
    own = own.changed(objective=plain_objective(own))
    before_holdout, at_cutoff = Total.fit(replace(marts, settings=own), split)
    return AtOnce(before_holdout), AtOnce(at_cutoff)
