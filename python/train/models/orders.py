"""How much to order: a quantile of total demand over the periods to cover. Quantiles of days do not add up."""

from dataclasses import dataclass, replace

import numpy as np

from train.errors import ShelfcastError
from train.models.marts import Marts
from train.models.plain.intervals import Calibration, calibrate
from train.models.plain.strategies import Split, Total
from train.models.rows import Array, Rows

MODEL_SETTINGS = {
    *("objective", "target_transform", "anchor", "two_stage", "tweedie_power", "quantile", "asymmetry"),
    *("value_weight", "rounds", "patience", "lightgbm"),
}


@dataclass(frozen=True)
class Orders:
    totals: Rows
    """One row per series and origin. `horizon` is the number of periods summed."""
    expected: Array
    demand_to_cover: Array
    """In whole units, before stock on hand is taken off."""


@dataclass(frozen=True)
class OrderPolicy:
    """Either a model of the total, or a calibrated multiple of the summed forecasts."""

    model: Total | None = None
    calibration: Calibration | None = None

    def orders(self, marts: Marts, rows: Rows, forecast: Array) -> Orders:
        totals, (expected,) = rows.totals(marts.settings.cover_periods, forecast)
        if self.model:
            quantity = self.model.totals(marts, np.unique(totals.origin).tolist())(totals)
        else:
            assert self.calibration
            (quantity,) = self.calibration.quantiles(expected, np.ones(len(totals), int)).values()
        return Orders(totals, expected, np.round(quantity))


def fit_order_policy(
    marts: Marts, split: Split, holdout: Rows, forecast: Array
) -> tuple[OrderPolicy, OrderPolicy] | tuple[None, None]:
    """The policy as of the holdout's origin, and as of the cutoff."""
    settings, level = marts.settings, marts.settings.order_level
    if level is None:
        return None, None
    if settings.order_model:
        if unknown := set(settings.order_model) - MODEL_SETTINGS:
            raise ShelfcastError(
                f'setting "order_model" cannot hold "{min(unknown)}". Choose from: {", ".join(sorted(MODEL_SETTINGS))}.'
            )
        own = settings.changed(**{"quantile": level, "asymmetry": level, "two_stage": False} | settings.order_model)
        early, final = Total.fit(replace(marts, settings=own), split)
        return OrderPolicy(early), OrderPolicy(final)
    totals, (expected,) = holdout.totals(settings.cover_periods, forecast)
    # Later holdout origins run into the cutoff, and their totals are cut short.
    whole = totals.origin <= max(totals.origin.min(), split.cutoff - settings.cover_periods)
    policy = OrderPolicy(
        calibration=calibrate(totals.actual[whole], expected[whole], np.ones(whole.sum(), int), [level])
    )
    return policy, policy
