"""An absurd forecast is not published, and an honest one is."""

from datetime import date, timedelta
from types import SimpleNamespace

import duckdb
import numpy as np
import pyarrow as pa
import pytest

from builds.shop import as_json, published_files, whole_run
from train.build.warehouse import Warehouse
from train.store.guard import future_origin, leaping_origin, unreal_values, wild_total

FIRST_DAY = date(2021, 1, 1)
STEADY = [10] * 100
WINTERS = ([10] * 60 + [0] * 304) * 2


def warehouse_of(*series, first_day=FIRST_DAY, **settings):
    """Daily sales, in the tables of the marts that the guard reads."""
    warehouse = object.__new__(Warehouse)
    warehouse.connection, warehouse.first_period, warehouse.cutoff = duckdb.connect(), 0, len(series[0]) - 1
    resolved = {"year": 364, "objective": "poisson", "metric": "rmse"} | settings
    warehouse.settings = SimpleNamespace(cycle=7, resolved=resolved)
    days, ids = range(len(series[0])), range(len(series))
    demand = [{"series_id": n, "period": day, "units": series[n][day]} for n in ids for day in days if series[n][day]]
    warehouse.store("demand", pa.Table.from_pylist(demand))
    warehouse.store("periods", pa.table({"period": days, "label": [first_day + timedelta(day) for day in days]}))
    warehouse.store("series", pa.table({"series_id": ids, "series_key": [f"item {n}" for n in ids]}))
    return warehouse


def forecast_of(*levels, horizon=7, open_parts=None):
    series_id = np.repeat(range(len(levels)), horizon)
    horizons = np.tile(range(1, horizon + 1), len(levels))
    open_part = np.repeat(open_parts or [1] * len(levels), horizon)
    rows = SimpleNamespace(series_id=series_id, horizon=horizons, open_part=open_part)
    return SimpleNamespace(rows=rows, units=np.repeat(levels, horizon).astype(float), quantiles={}, orders=None)


@pytest.mark.parametrize(
    ("level", "fault"), [(0, "all zeros"), (0.5, "0.5 units a period"), (101, "never passed 10.0"), (2, ""), (60, "")]
)
def test_a_total_far_from_the_sales_is_absurd(level, fault):
    found = wild_total(warehouse_of(STEADY), forecast_of(level))
    assert fault in found if fault else found is None


HONEST = {
    "a shop that reopens": ([WINTERS], forecast_of(10)),
    "a shop whose season ends": ([WINTERS + [10] * 60], forecast_of(0)),
    "a closed horizon": ([STEADY], forecast_of(0, open_parts=[0])),
    "a shop that is barely open": ([STEADY], forecast_of(0.5, open_parts=[0.05])),
    "the biggest series is closed": ([[1000] * 100, STEADY], forecast_of(0, 10, open_parts=[0, 1])),
    "a big new series": ([STEADY, [0] * 100], forecast_of(10, 5000)),
    "only the day of rest is forecast": ([[0, 10, 10, 10, 10, 10, 10] * 10], forecast_of(0, horizon=1)),
    "a barcode among the quantities": ([[*STEADY, 4e12]], forecast_of(10)),
    "sales that have stopped": ([STEADY + [0] * 10], forecast_of(0, horizon=28)),
}


@pytest.mark.parametrize("case", HONEST)
def test_an_honest_total_passes(case):
    series, forecast = HONEST[case]
    assert wild_total(warehouse_of(*series), forecast) is None


def test_a_median_of_zero_is_honest_only_for_series_that_seldom_sell():
    seldom = [1, 0, 0, 0] * 25
    assert wild_total(warehouse_of(seldom), forecast_of(0))
    assert wild_total(warehouse_of(STEADY, objective="quantile"), forecast_of(0))
    assert wild_total(warehouse_of(seldom, objective="quantile"), forecast_of(0)) is None


def test_nan_and_infinity_are_absurd():
    assert unreal_values(forecast_of(1, np.nan, np.inf)).startswith("14 of")
    assert unreal_values(forecast_of(1, 0)) is None


def test_an_origin_in_the_future_names_its_series():
    assert future_origin(warehouse_of(STEADY, first_day=date.today() - timedelta(99))) is None
    fault = future_origin(warehouse_of(STEADY, first_day=date.today() - timedelta(90)))
    assert str(date.today() + timedelta(9)) in fault and '"item 0"' in fault


@pytest.mark.parametrize(
    ("before", "since", "is_absurd"),
    [
        (STEADY, [0] * 363 + [9], True),
        (STEADY * 8, [10] * 7 + [0] * 357 + [9], True),
        (STEADY, [10] * 60 + [0] * 300 + [9], True),
        (STEADY, [0] * 30 + [9], True),
        (STEADY, [10] * 200, False),
        (STEADY, [0] * 20 + [9], False),
        (STEADY, [0] * 200 + [9] * 3, False),
        (WINTERS + [10] * 60, [0] * 304 + [9], False),
        (([0] * 49 + [1]) * 3, [0] * 49 + [1], False),
    ],
)
def test_a_leap_over_silence_is_absurd_unless_the_shop_has_reopened(before, since, is_absurd):
    live_origin = str(FIRST_DAY + timedelta(len(before) - 1))
    assert bool(leaping_origin(warehouse_of(before + since), live_origin)) == is_absurd


def test_the_last_good_run_stays_live_unless_the_flag_is_passed(trained):
    out, before = trained.out, published_files(trained.out)
    with duckdb.connect(out / "target" / "shelfcast.duckdb") as marts:
        marts.execute("update settings set value = '1000' where name = 'multiplier'")
    refused = as_json(out=out, succeeds=False)
    assert refused["exit_code"] == 8 and f"Run {whole_run(out)} stays live" in refused["error"]
    assert published_files(out) == before
    run = as_json("--publish-anyway", out=out)["run"]
    assert whole_run(out) == run["run_id"] and "never passed" in run["notes"][-1]
