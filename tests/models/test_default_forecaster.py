"""The default forecaster on the cases that forecasting tools get wrong, against the means that made the data."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from builds import long_shop as long
from builds import short_shop as short
from builds.in_process import Build, as_frame
from train.forecasting.forecaster import fit
from train.forecasting.saved import load_forecaster, save_forecaster


def forecasts_of(run):
    forecasts = run.published("forecasts")
    return forecasts.assign(date=forecasts.target_period.dt.date)


@pytest.fixture(scope="module")
def ahead(long_shop):
    """Each forecast beside its true mean."""
    return forecasts_of(long_shop).merge(long.generate(), on=["item", "date"])


def error(rows):
    assert len(rows)
    return (rows.forecast - rows["mean"]).abs().sum() / rows["mean"].sum()


def of(rows, *items):
    return rows[rows["item"].isin(items)]


def test_ordinary_series_come_close_to_their_true_means(ahead):
    plain = of(ahead, *long.PLAIN)
    assert error(plain) < 0.08
    assert plain.forecast.sum() == pytest.approx(plain["mean"].sum(), rel=0.05)


@pytest.mark.parametrize("day", [long.EASTER - timedelta(1), long.FEASTS[-1], *long.PAYDAYS], ids=str)
def test_moving_feasts_and_paydays_get_their_peak(ahead, day):
    assert error(of(ahead, *long.PLAIN).query("date == @day")) < 0.15


@pytest.mark.parametrize("day", [long.EASTER, long.MAY_DAY], ids=str)
def test_a_day_on_which_the_shop_never_sold_is_close_to_zero(ahead, day):
    assert 0 <= of(ahead, *long.PLAIN).query("date == @day").forecast.mean() < 0.1 * np.mean([*long.PLAIN.values()])


@pytest.mark.parametrize(
    ("item", "most"),
    [
        ("bulk", 0.12),
        ("reversed", 0.12),
        ("huge", 0.08),
        ("tiny", 0.35),
        ("new", 0.25),
        ("summer", 0.25),
    ],
)
def test_an_odd_series_is_served_as_if_it_were_among_its_like(ahead, item, most):
    assert error(of(ahead, item)) < most


def test_a_bulk_order_and_a_reversed_entry_are_named_and_stay_in_the_history(long_shop):
    assert f'Warning: "bulk" has 5000 units on {long.BULK_DAY}, far beyond' in long_shop.stderr
    assert f"units on {long.WRONG_DAY}, which a return takes back" in long_shop.stderr
    assert long_shop.stderr.count("(2 such row(s) in all)") == 2
    assert of(long_shop.published("history_and_forecast"), "bulk").actual.max() == 5000


def test_a_closed_day_is_exactly_zero_and_teaches_nothing(ahead):
    kiosk = of(ahead, "kiosk").set_index("date")
    assert (kiosk.loc[long.REFIT, ["forecast", "p10", "p50", "p90"]] == 0).all(axis=None)
    assert error(kiosk) < 0.1
    assert error(kiosk.loc[[long.HALF_DAY]]) < 0.15


@pytest.mark.parametrize(
    "items", [("ice", "cones"), ("offer", "deal"), ("shelf",)], ids=["number", "promotion", "text"]
)
def test_the_forecast_follows_what_is_known_ahead(ahead, items):
    rows = of(ahead, *items).query("mean > 0")
    plain = rows.date.map(of(ahead, "plain 0").set_index("date")["mean"])
    usual = plain * rows["item"].map(long.SIZES) / long.SIZES["plain 0"]
    response, _ = np.polyfit(rows["mean"] / usual, rows.forecast / usual, 1)
    assert response == pytest.approx(1, rel=0.35)
    assert error(rows) < 0.12


def test_the_interval_holds_four_days_in_five_and_is_as_wide_as_the_series_is_noisy(ahead):
    plain = of(ahead, *long.PLAIN).query("mean > 0")
    assert 0.7 < plain.units.between(plain.p10, plain.p90).mean() < 0.95
    assert ((ahead.p10 >= 0) & (ahead.p10 <= ahead.p50) & (ahead.p50 <= ahead.p90)).all()
    sums = ahead.groupby("item")[["p10", "p90", "forecast"]].sum()
    width = (sums.p90 - sums.p10) / sums.forecast
    assert width["huge"] < width["plain 0"] < width["tiny"]


def test_saved_models_of_each_horizon_give_the_same_forecasts(long_shop, tmp_path):
    with Build(None, long_shop.out).marts() as marts:
        forecaster, _ = fit(marts, marts.warehouse.cutoff)
        save_forecaster(forecaster, tmp_path / "models")
        both = forecaster, load_forecaster(tmp_path / "models")
        fresh, reloaded = (as_frame(marts, each.forecast(marts, marts.warehouse.cutoff)) for each in both)
    assert list(forecaster.strategies["direct"].models) == list(range(1, long.HORIZON + 1))
    pd.testing.assert_frame_equal(fresh, reloaded, check_exact=True)
    assert sorted(fresh.units) == pytest.approx(sorted(long_shop.published("forecasts").forecast))


def test_promotions_that_show_only_on_rows_that_sold_do_not_lift_the_forecast(short_shop):
    chart = short_shop.published("history_and_forecast").query("is_forecast and on_promo")
    assert len(chart) > 100
    assert chart.forecast.mean() == pytest.approx(short.SLOW_MEAN, rel=0.2)
    assert "Past promotions show only in periods that sold" in short_shop.stderr
    assert "give the past plan for every period in --plans-file" in short_shop.stderr


def test_prices_that_end_on_a_markdown_go_back_to_the_regular_price(short_shop):
    by_day = of(forecasts_of(short_shop), *short.PRICED).groupby("date").forecast.mean()
    assert by_day.pop(short.PLANS_END) == pytest.approx(2 * short.PRICED_MEAN, rel=0.15)
    assert list(by_day) == pytest.approx([short.PRICED_MEAN] * (short.HORIZON - 1), rel=0.1)
    assert f"The prices of {len(short.PRICED)} series end on a markdown" in short_shop.stderr


def test_a_constant_series_has_quantiles_at_its_value(short_shop):
    constant = of(forecasts_of(short_shop), short.CONSTANT)
    assert constant[["forecast", "p10", "p50", "p90"]].to_numpy() == pytest.approx(short.CONSTANT_UNITS, rel=0.1)
