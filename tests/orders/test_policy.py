"""The order against cases whose best quantity can be worked out exactly."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from orders.cases import normal_outlook, rows_of, supply_of, terms_of
from train.ordering import planning
from train.ordering.correlation import learn_correlation
from train.ordering.demand_paths import KNOTS, Outlook
from train.ordering.planning import plan
from train.ordering.policy import decide


def decided(paths, stock=0, incoming=(), **terms):
    demand = np.array(paths, np.float32).T[:, None, :]
    decision = decide(demand, terms.get("lead_time", 0), supply_of(stock, incoming), terms_of(**terms))
    return {name: values[0] for name, values in vars(decision).items()}


def cost_by_hand(paths, quantity, stock, incoming, lead_time, underage_cost, holding_cost, overage_cost):
    total = 0
    for path in paths:
        shelf = stock
        for period, demand in enumerate(path):
            shelf += incoming[period] + quantity * (period == lead_time)
            lost, shelf = max(0, demand - shelf), max(0, shelf - demand)
            total += (underage_cost * lost + holding_cost * shelf) * (period >= lead_time)
        total += overage_cost * shelf
    return total / len(paths)


@pytest.mark.parametrize(("lead_time", "cover"), [(0, 1), (0, 3), (1, 1), (2, 1), (2, 2), (1, 3)])
def test_no_other_quantity_costs_less_over_every_possible_path(lead_time, cover):
    random = np.random.default_rng(lead_time * 10 + cover)
    for _ in range(12):
        paths = list(product(*random.integers(0, 9, (lead_time + cover, 3)).tolist()))
        case = {"stock": int(random.integers(12)), "incoming": random.choice([0, 0, 5], lead_time + cover).tolist()}
        case |= {"lead_time": lead_time, "underage_cost": 1.0, "holding_cost": random.choice([0.03, 0.2, 0.7])}
        case |= {"overage_cost": random.choice([0, 0.5])}
        costs = [cost_by_hand(paths, quantity, **case) for quantity in range(30)]
        assert costs[int(decided(paths, **case)["order_quantity"])] == pytest.approx(min(costs))


def test_sales_lost_before_the_order_arrives_are_not_ordered_for():
    found = decided([[10, 10, 10, 10]], stock=15, lead_time=3, service_level=0.9)
    assert (found["order_quantity"], found["lost_with_order"].tolist()) == (10, [0, 5, 10, 0])
    assert (found["stockout_chance"], found["stockout_horizon"]) == (1, 2)


def test_a_delivery_helps_only_from_the_period_in_which_it_arrives():
    def ordered(incoming):
        return decided([[10, 10, 10]], incoming=incoming, lead_time=1, service_level=0.9)["order_quantity"]

    assert [ordered(incoming) for incoming in ([25, 0, 0], [0, 25, 0], [0, 0, 25])] == [5, 0, 10]


def test_the_chance_of_running_out_and_the_excess_are_those_of_the_paths():
    paths = list(product([0, 4], repeat=3))
    assert decided(paths, stock=5, lead_time=2, service_level=0.9)["stockout_chance"] == 0.25
    found = decided(paths, stock=20, lead_time=2, service_level=0.9)
    assert (found["order_quantity"], found["excess_stock"], found["stockout_horizon"]) == (0, 8, 0)


@pytest.mark.parametrize(
    ("demand", "terms", "best"),
    [
        (25, {"pack_size": 12}, 24),  # One lost sale costs 1, and eleven units left cost 2.2.
        (28, {"pack_size": 12}, 36),
        (2, {"minimum_order": 50}, 0),
        (40, {"minimum_order": 50}, 50),
        # Over its eight periods a pack of 24 leaves 10.5 units on average, which cost less than 3 lost sales.
        (3, {"pack_size": 24}, 24),
        (2, {"pack_size": 24}, 0),
    ],
)
def test_packs_and_minimums_are_rounded_by_cost(demand, terms, best):
    found = decided([[demand]], underage_cost=1.0, holding_cost=0.2, **terms)
    assert (found["units_needed"], found["order_quantity"]) == (demand, best)


def test_a_service_level_rounds_down_only_where_that_adds_little_risk():
    assert decided([[n] for n in range(1, 101)], service_level=0.9, pack_size=44)["order_quantity"] == 88
    assert decided([[13]], service_level=0.9, pack_size=12)["order_quantity"] == 24


@pytest.mark.parametrize("correlation", [0, 0.3, 0.8])
def test_the_order_is_the_quantile_of_a_total_whose_periods_go_together(correlation):
    outlook = normal_outlook(np.zeros((1, 5)), 1000, 100, correlation)
    exact = 5000 + ndtri(0.95) * 100 * np.sqrt(5 + 20 * correlation)
    assert plan(outlook, terms_of(service_level=0.95, cover=5), supply_of()).order_quantity == pytest.approx(
        [exact], abs=12
    )


def test_each_series_has_its_own_terms_however_they_are_batched(monkeypatch):
    outlook = normal_outlook(np.zeros((3, 4)), 100, 10)
    terms = terms_of(3, lead_time=[3, 0, 3], service_level=[0.5, 0.5, ndtr(2)])
    supply = supply_of([0, 40, 0], count=3)
    assert plan(outlook, terms, supply).order_quantity.tolist() == [100, 60, 120]
    monkeypatch.setattr(planning, "CHUNK_CELLS", 1)
    assert plan(outlook, terms, supply).order_quantity.tolist() == [100, 60, 120]


@pytest.mark.parametrize(("correlation", "mean"), [(0, 50), (0.5, 50), (0.5, 0)])
def test_the_correlation_is_learnt_even_where_half_of_the_periods_sell_nothing(correlation, mean):
    random = np.random.default_rng(0)
    scores = correlation**0.5 * random.normal(size=(3000, 1)) + (1 - correlation) ** 0.5 * random.normal(size=(3000, 6))
    rows = rows_of(np.round(mean + 5 * scores).clip(0))
    quantiles = (mean + 5 * KNOTS).clip(0)
    found = learn_correlation([(rows, lambda chosen: np.tile(quantiles, (len(chosen), 1)))], are_whole=True)
    at_lags = [found.correlation, found.correlation * found.persistence**4]
    assert at_lags == pytest.approx([correlation] * 2, abs=0.06)


def test_slow_and_fast_sellers_each_get_their_own_correlation():
    random, level = np.random.default_rng(0), np.repeat([50.0, 1000.0], 1500)[:, None]
    shared = np.where(level > 50, 0.5, 0)
    scores = shared**0.5 * random.normal(size=(3000, 1)) + (1 - shared) ** 0.5 * random.normal(size=(3000, 6))
    rows = replace(rows_of(np.round(level + 10 * scores)), level=level.repeat(6))

    def quantiles(chosen):
        return rows.level[chosen, None] + 10 * KNOTS

    outlook = Outlook(rows, quantiles, learn_correlation([(rows, quantiles)], are_whole=True))
    terms = terms_of(3000, service_level=0.95, cover=6)[[0, -1]]
    margins = plan(outlook, terms, supply_of(count=2)).order_quantity - [300, 6000]
    assert margins == pytest.approx(ndtri(0.95) * 10 * np.sqrt([6, 6 + 30 * 0.5]), rel=0.08)


def test_the_paths_do_not_lower_what_an_order_model_asks_for():
    outlook, terms = normal_outlook(np.zeros((1, 1)), 10, 1), terms_of(underage_cost=1.0, overage_cost=0.6)
    assert plan(outlook, terms, supply_of(4), to_cover=np.array([30.0])).order_quantity.tolist() == [26]
