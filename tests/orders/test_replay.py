"""Orders played against demand whose distribution is known."""

import numpy as np
import pytest

from orders.cases import normal_outlook, terms_of
from train.ordering import policy
from train.ordering.replay import Replay


def replayed(demand, cover, mean, deviation, **terms):
    span, (series, periods) = terms["lead_time"] + cover, demand.shape
    demand = np.pad(demand.astype(float), ((0, 0), (0, span)), constant_values=np.nan)
    outlooks = (normal_outlook(demand[:, n : n + span], mean, deviation, origin=n) for n in range(0, periods, cover))
    replay = Replay(terms_of(series, cover=cover, **terms), first_origin=0, rule_margin=1)
    replay.play(outlooks, until=periods)
    return replay.results()


def normal_demand(series, periods, mean, deviation):
    return np.random.default_rng(0).normal(mean, deviation, (series, periods)).round().clip(0)


def test_steady_demand_costs_nothing_and_the_rule_pays_for_its_margin():
    ours, rule = replayed(np.full((1, 12), 10), 1, 10, 0, lead_time=2, underage_cost=1, holding_cost=0.2, unit_value=3)
    assert (ours["cost"], ours["fill_rate"], ours["mean_stock"], ours["periods"]) == (0, 1, 0, 10)
    assert (rule["cost"], rule["mean_stock"]) == (pytest.approx(10 * 10 * 0.2 * 3), 10)


def test_a_peak_loses_sales_and_an_unknown_period_does_not_count():
    demand = np.array([[10, 10, 25, np.nan, 10]])
    ours, rule = replayed(demand, 1, 10, 0, lead_time=1, underage_cost=2, holding_cost=0.1)
    assert (ours["lost_units"], ours["cost"], ours["demand"], ours["periods"]) == (15, 30, 45, 3)
    assert (ours["fill_rate"], ours["service_level"], rule["lost_units"]) == pytest.approx((2 / 3, 2 / 3, 5))


def test_nothing_is_reported_before_an_order_has_arrived():
    assert replayed(np.full((1, 2), 10), 1, 10, 0, lead_time=2, service_level=0.9) == []


@pytest.mark.parametrize(("lead_time", "cover"), [(0, 1), (2, 1), (3, 4)])
def test_a_service_level_of_95_percent_is_met_in_95_percent_of_covers(lead_time, cover):
    ours, _ = replayed(normal_demand(150, 20 * cover, 100, 25), cover, 100, 25, lead_time=lead_time, service_level=0.95)
    assert ours["service_level"] == pytest.approx(0.95, abs=0.012)
    assert ours["cost"] is None


def test_whole_units_claim_and_reach_more_than_the_service_level():
    # Demand is at most 1 in 69% of the periods and at most 2 in 93%, so a level of 0.8 takes 2 units.
    demand, terms = normal_demand(300, 20, 1, 1), terms_of(300, lead_time=0, cover=1, service_level=0.8)
    replay = Replay(terms, first_origin=0, rule_margin=1)
    replay.play((normal_outlook(demand[:, n : n + 1], 1, 1, origin=n) for n in range(20)), until=20)
    assert replay.claimed.sum() / replay.orders.sum() == pytest.approx(0.93, abs=0.02)
    assert replay.results()[0]["service_level"] == pytest.approx(0.93, abs=0.02)


def test_allowing_for_later_covers_costs_less_than_planning_each_alone(monkeypatch):
    case = (normal_demand(60, 60, 100, 30), 1, 100, 30)
    terms = {"lead_time": 3, "underage_cost": 1, "holding_cost": 0.25}
    ours, rule = replayed(*case, **terms)
    monkeypatch.setattr(policy, "further_covers", lambda *_: 0)
    assert ours["cost"] < 0.98 * replayed(*case, **terms)[0]["cost"] < rule["cost"]


def test_each_series_orders_once_in_its_own_cover():
    terms, periods = terms_of(2, lead_time=1, cover=[2, 3], service_level=0.9), 13
    replay = Replay(terms, first_origin=0, rule_margin=1)
    reviews = replay.reviews(0, periods)
    replay.play((normal_outlook(np.full((2, 4), 10), 10, 0, origin=origin) for origin in reviews), until=periods)
    ours, _ = replay.results()
    assert reviews == [0, 2, 3, 4, 6, 8, 9, 10, 12]
    # The shelves go 10, 0 and 20, 10, 0.
    assert (replay.covers.tolist(), ours["fill_rate"], ours["mean_stock"]) == ([6, 4], 1, 5 + 10)
