"""With default settings on a user's own sales, only plans count from after the origin."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from builds import long_shop as long
from builds.in_process import Build, as_frame, with_settings
from running import train
from train.scoring.backtest import backtest, fold_origins


def altered(sales, origin):
    """Other quantities after the origin: zeros, bulk orders and returns, one of which undoes a bulk order."""
    random, later = np.random.default_rng(0), sales.date > origin
    sales = sales.copy()
    sales.loc[later, "units"] = random.choice([0, 3, 70, 9000, -15], later.sum(), p=[0.3, 0.3, 0.3, 0.05, 0.05])
    sales.loc[(sales["item"] == "bulk") & (sales.date == origin + timedelta(1)), "units"] = -4900
    return sales


def test_nothing_after_the_cutoff_moves_a_forecast_a_quantile_or_an_order(long_shop, tmp_path):
    sales = altered(long.generate(), long.CUTOFF)
    beyond_horizon = sales[sales.date == sales.date.max()].assign(date=long.CUTOFF + timedelta(long.HORIZON + 1))
    sales = pd.concat([sales, beyond_horizon.assign(promo=1, warmth=9, display="roof")])
    copy = Build.of(long_shop).copy_to(tmp_path).reimported(sales=long.write(tmp_path / "altered", sales)["sales"])
    other = train(out=copy.out)
    for table in ("forecasts", "orders", "holdout_forecasts"):
        expected, found = (run.published(table).drop(columns="run_id") for run in (long_shop, other))
        assert len(expected) >= len(long.SIZES)
        pd.testing.assert_frame_equal(found, expected, check_exact=True)


@pytest.mark.slow
@pytest.mark.xdist_group("shops")
def test_nothing_after_its_origin_moves_a_backtest_fold(long_shop_with_a_fold, tmp_path):
    build, origin = long_shop_with_a_fold.copy_to(tmp_path), long.CUTOFF - timedelta(long.HORIZON)
    # The folds of one build share their list of series, so one that starts later is left out.
    sales = long.generate().query("item != 'new'")
    sales.loc[(sales["item"] == "bulk") & (sales.date == origin), "units"] = 5000

    def fold(sales):
        build.reimported(sales=long.write(tmp_path / "files", sales)["sales"])
        with build.marts() as marts:
            marts = with_settings(marts, underage_cost=1, overage_cost=0.1)
            (forecast,) = backtest(marts, fold_origins(marts, 1))
            assert marts.warehouse.label(forecast.rows.origin[0]) == origin
            return as_frame(marts, forecast), forecast.orders.demand_to_cover, forecast.rows.actual

    forecasts, orders, actual = fold(sales)
    other_forecasts, other_orders, other_actual = fold(altered(sales, origin))
    assert not np.array_equal(actual, other_actual)
    pd.testing.assert_frame_equal(other_forecasts, forecasts, check_exact=True)
    assert list(other_orders) == list(orders)
