"""The tables `orders` and `stock_projection`, from forecasts and terms that are drawn at random."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pytest

from orders.cases import normal_outlook, supply_of, terms_of
from train.ordering.demand_paths import KNOTS
from train.ordering.planning import plan
from train.ordering.tables import order_list, stock_projection
from train.ordering.terms import Supply

SERIES, PERIODS = 60, 10


def tables_of(outlook, terms, supply, forecast):
    decision, forecast = plan(outlook, terms, supply), forecast[:, : terms.longest_span]
    given = pa.table({"stock": supply.stock, "unit_value": terms.unit_value})
    return (
        order_list(0, terms, supply, forecast, decision, given).to_pandas(),
        stock_projection(0, terms, supply, forecast, decision).to_pandas(),
    )


def steady(mean, deviation, supply, **terms):
    outlook = normal_outlook(np.zeros((1, PERIODS)), mean, deviation)
    return tables_of(outlook, terms_of(service_level=0.95, **terms), supply, np.full((1, PERIODS), float(mean)))


def drawn(seed, is_mean):
    """Slow and fast sellers, whole and weighed, with bare and heaped shelves."""
    random = np.random.default_rng(seed)
    pace = random.choice([0, 0.05, 0.4, 3, 80], SERIES)
    forecast = pace[:, None] * random.uniform(0.5, 1.5, (SERIES, PERIODS))
    quantiles = forecast.reshape(-1, 1) * (1 + 0.6 * KNOTS).clip(0)
    outlook = normal_outlook(forecast, 0, 0, correlation=0.2)
    outlook = replace(outlook, quantiles=quantiles.__getitem__, means=forecast.ravel() if is_mean else None)
    is_whole = random.random(SERIES) < 0.7
    step = np.where(is_whole, 1, 0.01)
    terms = terms_of(
        SERIES,
        lead_time=random.integers(0, 5, SERIES),
        cover=random.integers(1, 6, SERIES),
        service_level=random.choice([0.6, 0.95, np.nan], SERIES),
        underage_cost=1.0,
        holding_cost=0.1,
        pack_size=step * random.choice([1, 1, 5], SERIES),
        step=step,
        is_whole=is_whole,
    )
    stock = np.ceil(pace * random.choice([0, 2, 30], SERIES))
    incoming = np.ceil(pace[:, None] * random.choice([0, 0, 0, 0, 3, 50], (SERIES, PERIODS)))
    # A log metric's forecast lies below the paths' mean.
    return terms, *tables_of(outlook, terms, Supply(stock, incoming), forecast * (1 if is_mean else 0.8))


@pytest.mark.parametrize("is_mean", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_every_rows_figures_add_up(seed, is_mean):
    terms, orders, projection = drawn(seed, is_mean)
    periods = projection.join(orders.set_index("series_id").lead_time, on="series_id")
    due_early = periods.incoming_units.where(periods.target_period <= periods.lead_time, 0)
    due_early = due_early.groupby(periods.series_id).sum().to_numpy()

    def agree(found, expected):
        np.testing.assert_allclose(found, expected, atol=1e-6)

    assert orders.lost_until_arrival.between(0, orders.demand_until_arrival).all()
    agree(orders.stock_at_arrival, orders.stock + due_early - orders.demand_until_arrival + orders.lost_until_arrival)
    agree(orders.demand_to_cover, orders.expected_demand + orders.safety_stock)
    agree(orders.units_needed, (orders.demand_to_cover - orders.stock_at_arrival - orders.incoming_used).clip(0))
    assert orders.incoming_used.between(0, orders.incoming_units - due_early + 1e-6).all()
    agree(orders.order_quantity, np.round(orders.order_quantity / orders.pack_size) * orders.pack_size)
    is_exact = ~np.isnan(terms.service_level) & (terms.pack_size == terms.step)
    assert (orders.cover_chance >= orders.service_level)[is_exact].all()

    by_series = projection.groupby("series_id")
    agree(by_series.size(), terms.span + 1)
    agree(by_series.ordered_units.sum(), orders.order_quantity)
    agree(by_series.incoming_units.sum(), orders.incoming_units)
    agree(by_series.stock.first(), orders.stock)
    agree(periods.stock[periods.target_period == periods.lead_time], orders.stock_at_arrival)
    assert projection.stock_without_order.between(0, projection.stock + 1e-6).all()


def test_the_projection_of_a_certain_demand():
    _, projection = steady(10, 0, supply_of(15, [0, 0, 0, 4]), lead_time=2, cover=3)
    assert projection.ordered_units.tolist() == [0, 0, 0, 26, 0, 0]
    assert projection.stock.tolist() == pytest.approx([15, 5, 0, 16, 10, 0], abs=0.01)
    assert projection.stock_without_order.tolist() == pytest.approx([15, 5, 0, 0, 0, 0], abs=0.01)


@pytest.mark.parametrize("late_units", [100, 5000])
def test_a_delivery_that_comes_too_late_is_no_safety_stock(late_units):
    alone, late = (steady(30, 5, supply_of(0, [0] * 6 + [units]), cover=7)[0].iloc[0] for units in (0, late_units))
    assert late.safety_stock == alone.safety_stock == pytest.approx(1.645 * 5 * 7**0.5, abs=1.5)
    assert late.order_quantity == pytest.approx(6 * 30 + 1.645 * 5 * 6**0.5, abs=1.5)


def test_weighed_goods_are_ordered_in_fractions_and_whole_ones_are_not():
    weighed = {"step": 0.0001, "is_whole": False, "cover": 3}
    loose, packed = (steady(0.02, 0, supply_of(), pack_size=pack, **weighed)[0] for pack in (0.0001, 0.025))
    assert (loose.order_quantity[0], packed.order_quantity[0]) == (0.06, 0.075)
    assert steady(10, 0, supply_of(), pack_size=6.0)[0].order_quantity.dtype == np.int64


def test_a_series_that_sells_nothing_is_not_ordered():
    orders, _ = steady(0, 0, supply_of(), lead_time=1, cover=2, minimum_order=12.0)
    assert (orders.order_quantity[0], orders.cover_chance[0], orders.safety_stock[0]) == (0, 1, 0)
