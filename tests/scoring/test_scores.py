"""Metrics against plain arithmetic."""

from collections import defaultdict
from itertools import dropwhile, pairwise
from math import log1p, sqrt
from statistics import fmean

import numpy as np
import pytest

from builds.comparison import plain_settings
from builds.in_process import with_settings
from oracle.sources import read_shop
from train.scoring import metrics
from train.scoring.backtest import backtest, fold_origins
from train.scoring.scores import score


def scored_fold(marts):
    (forecast,) = backtest(marts, fold_origins(marts, 1))
    return forecast, {(each["model"], each["slice"], each["horizon"]): each for each in score(marts, forecast)}


def test_point_scores_by_model_and_slice(favorita_build):
    with favorita_build.marts() as marts:
        forecast, scores = scored_fold(marts)
    rows = forecast.rows
    slices = {("all", None): (1, 16), ("horizons 1-5", None): (1, 5), ("horizons 6-16", None): (6, 16)}
    models = {"shelfcast": forecast.units, "seasonal_naive": rows.seasonal_naive, "moving_average": rows.moving_average}
    assert set(rows.weight) == {1, 1.25}
    for place, (first, last) in (slices | {("horizon", 9): (9, 9)}).items():
        chosen = (first <= rows.horizon) & (rows.horizon <= last)
        for model, units in models.items():
            pairs = list(zip(rows.actual[chosen].tolist(), units[chosen].tolist(), strict=True))
            total, log_errors = sum(a for a, _ in pairs), [(log1p(f) - log1p(a)) ** 2 for a, f in pairs]
            expected = {
                "rmse": sqrt(fmean((f - a) ** 2 for a, f in pairs)),
                "mae": fmean(abs(f - a) for a, f in pairs),
                "wape": sum(abs(f - a) for a, f in pairs) / total,
                "bias": sum(f for _, f in pairs) / total - 1,
                "rmsle": sqrt(fmean(log_errors)),
                "nwrmsle": sqrt(fmean(log_errors, rows.weight[chosen].tolist())),
            }
            assert {name: scores[model, *place][name] for name in expected} == pytest.approx(expected, rel=1e-5)


def test_wrmsse_over_twelve_levels(m5_build):
    with m5_build.marts() as marts:
        forecast, scores = scored_fold(marts)
        shop = read_shop(m5_build.data, plain_settings(marts), marts.warehouse.cutoff)
        keys = dict(marts.warehouse.rows("select series_id, series_key from series"))
    rows, origin = forecast.rows, int(forecast.rows.origin[0])
    forecasts = {(keys[n], p): units for n, p, units in zip(rows.series_id, rows.period, forecast.units, strict=True)}

    def rmsse_and_revenue(members):
        def sold(period):
            return sum(series.units.get(period, 0) for series in members.values())

        history = list(dropwhile(lambda units: not units, map(sold, range(shop.first, origin + 1))))
        if not history:
            return None, 0
        errors = [sum(forecasts[key, p] for key in members) - sold(p) for p in range(origin + 1, origin + 29)]
        revenue = sum(
            units * s.price(p) for s in members.values() for p, units in s.units.items() if 0 <= origin - p < 28
        )
        return sqrt(fmean(e * e for e in errors) / fmean((b - a) ** 2 for a, b in pairwise(history))), revenue

    by_level = []
    for columns in shop.settings.levels:
        nodes = defaultdict(dict)
        for key, series in shop.series.items():
            nodes[tuple(series.attributes[column] for column in columns)][" | ".join(key)] = series
        by_level.append([pair for pair in map(rmsse_and_revenue, nodes.values()) if pair[0] is not None])
    found = scores["shelfcast", "all", None]
    assert len(by_level) == 12
    assert found["wrmsse"] == pytest.approx(fmean(fmean(*zip(*level, strict=True)) for level in by_level), rel=1e-5)
    assert found["rmsse"] == pytest.approx(fmean(rmsse for rmsse, _ in by_level[-1]), rel=1e-5)


def test_profit_is_sales_less_a_fee_on_what_is_left(dmc2020_build):
    with dmc2020_build.marts() as marts:
        forecast, scores = scored_fold(with_settings(marts, service_level=0.8))
        shop = read_shop(dmc2020_build.data, plain_settings(marts), marts.warehouse.cutoff)
    earned = perfect = 0
    for series, order in zip(shop.series.values(), forecast.orders.demand_to_cover, strict=True):
        demand, price = (
            sum(units for p, units in series.units.items() if p > shop.cutoff - 14),
            series.attributes["price"],
        )
        earned += price * min(order, demand) - 0.6 * price * max(0, order - demand)
        perfect += price * demand
    found = scores["shelfcast", "all", None]
    assert (found["profit"], found["profit_share"]) == pytest.approx((earned, earned / perfect), rel=1e-5)


def test_interval_metrics_and_shares_of_nothing():
    actual = np.array([0.0, 2.0, 10.0])
    assert metrics.pinball(actual, np.full(3, 2.0), 0.9) == pytest.approx((0.1 * 2 + 0.9 * 8) / 3)
    assert metrics.coverage(actual, np.zeros(3), np.full(3, 2.0)) == pytest.approx(2 / 3)
    assert metrics.wape(np.zeros(3), actual) is None
    assert metrics.bias(np.zeros(3), actual) is None
