"""People have the last word: overrides change a finished forecast, and its quantiles and orders follow."""

from dataclasses import dataclass, replace

import numpy as np

from train.forecasting.forecaster import Forecast
from train.forecasting.sharing import Claims, Shares, shared_out
from train.models.distribution import Distribution, added_quantiles
from train.models.marts import Marts
from train.models.rows import Array, Rows, ratio
from train.ordering.order_model import Orders

# A range is scaled with its forecast, up to this many times. That of a slow seller is mostly the chance of one
# sale, which would become a chance of hundreds. Units beyond the limit get a range of their own.
MOST_STRETCH_IF_STEADY, MOST_STRETCH_IF_SLOW = 10, 2
# A steady seller has few periods without a sale. At three units a period, chance leaves one in twenty empty.
STEADY_ZERO_SHARE, STEADY_UNITS = 0.2, 3


@dataclass(frozen=True)
class Overridden:
    model: Forecast
    final: Forecast
    shares: Shares


def overridden(marts: Marts, distribution: Distribution, model: Forecast) -> Overridden:
    """Applies the build's overrides to a forecast from its cutoff."""
    if "override_cells" not in marts.warehouse.models:
        return Overridden(model, model, Shares.none())
    shares = shared_out(Claims.of(marts.warehouse), model.rows, model.units)
    count = len(model.rows)
    # Rounded, so that the parts of a period that is wholly set leave nothing over.
    untouched_part = (1 - np.bincount(shares.row, shares.part, count)).round(12)
    units = model.units * untouched_part + np.bincount(shares.row, shares.units, count)
    final = moved_to(model, units, distribution, marts.settings.order_level, marts.settings.cover_periods)
    return Overridden(model, final, shares)


def moved_to(model: Forecast, units: Array, distribution: Distribution, level: float | None, cover: int) -> Forecast:
    """The same forecast around other units. `level` and `cover` are those of its orders."""
    is_moved = units != model.units
    scaled = np.minimum(units, model.units * most_stretch(model.rows, model.units, distribution.are_whole))
    estimate = replace(model.estimate, stretch=np.where(is_moved, ratio(scaled, model.units), 1), added=units - scaled)
    _, quantiles = distribution.published(estimate)
    orders = model.orders
    if orders and level is not None:
        _, (scaled, added) = model.rows.totals(cover, scaled, units - scaled)
        orders = moved_orders(orders, scaled, added, level, distribution.are_whole)
    return Forecast(estimate, units, quantiles, orders)


def most_stretch(rows: Rows, forecast: Array, are_whole: bool) -> Array:
    is_steady = (rows.zero_share <= STEADY_ZERO_SHARE) & (forecast >= (STEADY_UNITS if are_whole else 0))
    return np.where(is_steady, MOST_STRETCH_IF_STEADY, MOST_STRETCH_IF_SLOW)


def moved_orders(orders: Orders, scaled: Array, added: Array, level: float, are_whole: bool) -> Orders:
    """An order model does not read the forecast, so its quantity is moved as a quantile is."""
    expected = scaled + added
    quantity = orders.demand_to_cover * ratio(scaled, orders.expected) + added_quantiles(added, [level], are_whole)[0]
    quantity = np.where(expected == orders.expected, orders.demand_to_cover, np.round(quantity))
    return replace(orders, expected=expected, demand_to_cover=quantity)
