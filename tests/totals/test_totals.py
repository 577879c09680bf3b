"""The sample's totals: as series, in their pull on their members, and as a published table."""

import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from builds.in_process import forecast_of
from running import ROOT, train
from train.build.scratch import attach_scratch, rebuilt
from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.forecasting.saved import load_forecaster
from train.jobs.whatif import on_plan
from train.models.marts import Marts
from train.models.totals.pull import LARGEST_GAP
from train.store.runs import live_run
from train.store.totals import stored_grid, totals_table


@pytest.fixture
def run(sample_run, tmp_path):
    return sample_run.copy_to(tmp_path / "run")


@pytest.fixture
def live(run):
    return live_run(Workspace(run.out, ROOT))


@pytest.fixture
def marts(run):
    with open_warehouse(Workspace(run.out, ROOT)) as warehouse:
        yield Marts.of(warehouse)


def test_totals_are_kept_apart_from_the_series(sample_run):
    assert sample_run.query("select count(distinct series_id) from feature_rows_of_totals").iat[0, 0] > 2
    for table in ("series", "demand", "group_members", "feature_rows"):
        assert sample_run.query(f"select min(series_id) from {table}").iat[0, 0] == 1


def test_unknown_members_do_not_read_as_lost_demand(marts):
    warehouse, cutoff = marts.warehouse, marts.warehouse.cutoff
    ((sold,),) = warehouse.rows(f"select sum(units) from clean_demand where period = {cutoff}")
    latest = f"where series_id = -1 and period >= {cutoff - 1} order by period"
    assert warehouse.rows(f"select units from total_demand {latest}")[1][0] == pytest.approx(sold)

    # On the last day a third of the series are unknown, and on the day before nearly all.
    is_unknown = f"(period = {cutoff} and series_id % 3 = 0) or (period = {cutoff - 1} and series_id > 3)"
    hidden = (
        f"select * replace (if({is_unknown}, null, units) as units) from {warehouse.models['clean_demand'].relation}"
    )
    warehouse.models = {name: warehouse.models[name] for name in ("clean_demand", "total_demand")}
    attach_scratch(warehouse, "scratch")
    relation = rebuilt(warehouse, "scratch", {"clean_demand": hidden}).models["total_demand"].relation
    assert warehouse.rows(f"select units from {relation} {latest}") == [(None,), (pytest.approx(sold, rel=0.1),)]


def test_members_move_towards_their_total_with_their_whole_distribution(marts, live):
    forecaster, cutoff = load_forecaster(live.models), marts.warehouse.cutoff
    alone = replace(forecaster, totals=None).estimate(marts, cutoff)
    estimate = forecaster.estimate(marts, cutoff)
    assert 0 < np.abs(estimate.pull - 1).max() < LARGEST_GAP
    assert np.average(estimate.pull, weights=alone.centre) == pytest.approx(1, abs=0.003)
    at_levels = forecaster.distribution.at_levels
    assert at_levels(estimate) == pytest.approx(at_levels(alone) * estimate.pull[:, None])

    # The totals now expect a tenth more on the third day.
    raised = "update target_features set baseline_units = 1.1 * baseline_units where series_id < 0 and horizon = 3"
    marts.warehouse.connection.execute(raised)
    moved = forecaster.estimate(marts, cutoff).pull / estimate.pull
    assert 1.01 < np.median(moved[estimate.rows.horizon == 3]) < 1.05
    assert 0.995 < np.median(moved[estimate.rows.horizon != 3]) < 1


def test_a_plan_for_one_item_keeps_its_effect(marts, live):
    forecaster, cutoff = load_forecaster(live.models), marts.warehouse.cutoff
    largest = "select series_id from series where attr_item = (select arg_max(attr_item, mean_units) from series)"
    series = [series_id for (series_id,) in marts.warehouse.rows(largest)]
    plan = pa.Table.from_pylist(
        [{"series_id": n, "period": cutoff + h, "promo": 1.0} for n in series for h in (2, 3, 4)]
    )
    both = (forecaster, replace(forecaster, totals=None))
    before = [each.forecast(marts, cutoff) for each in both]
    with on_plan(marts, plan, replace_promos=False) as planned:
        pulled, alone = (
            each.forecast(planned, cutoff).units - old.units for each, old in zip(both, before, strict=True)
        )
    is_item = np.isin(before[0].rows.series_id, series)
    effect = alone[is_item].sum()
    assert effect > 10
    assert pulled[is_item].sum() == pytest.approx(effect, rel=0.05)
    assert pulled[~is_item].sum() == pytest.approx(alone[~is_item].sum(), abs=0.1 * effect)


def test_a_share_of_nothing_and_plain_boosting_leave_the_series_alone(marts):
    for changes in ({"pull_to_totals": 0}, {"objective": "l2", "strategies": ["pooled"]}):
        assert forecast_of(marts, rounds=3, **changes).estimate.pull == 1


def test_explain_shows_the_pull(run):
    train("explain", "store=Market", "item=milk", out=run.out)
    parts = run.published("explanations")
    assert parts.query("part == 'pull of total'").contribution.abs().sum() > 0
    by_horizon = parts.groupby("horizon")
    assert by_horizon.contribution.sum().to_numpy() == pytest.approx(by_horizon.forecast.first().to_numpy())


def test_the_table_sums_the_forecasts_over_every_group_and_span(sample_run):
    totals, keys = sample_run.published("totals"), ["attribute", "value"]
    rollups = sample_run.published("rollups").query("is_forecast")
    assert not totals.duplicated([*keys, "span", "first_period"]).any()
    starts = {"period": rollups.period, "month": rollups.period.dt.month, "horizon": rollups.is_forecast}
    for span, start in starts.items():
        sums = {"first_period": ("period", "min"), "last_period": ("period", "max"), "forecast": ("forecast", "sum")}
        expected = rollups.groupby([*keys, start.rename("start")]).agg(**sums).reset_index().drop(columns="start")
        found = totals[totals.span == span].sort_values([*keys, "first_period"], ignore_index=True)
        pd.testing.assert_frame_equal(found[expected.columns], expected)
    assert (totals.p10 <= totals.p50).all() and (totals.p50 <= totals.p90).all()

    shop = totals.query("attribute == 'total'")
    days, (whole,) = shop.query("span == 'period'"), shop.query("span == 'horizon'").itertuples()
    assert days.p10.sum() < whole.p10 < whole.forecast < whole.p90 < days.p90.sum()
    (worth,) = sample_run.query("""
        select sum(forecast * price) as worth
        from forecasts join series using (series_key) join periods on target_period = label
        asof join (from plans where price is not null) using (series_id, period)
    """).worth
    assert whole.p10_worth < whole.forecast_worth == pytest.approx(worth, rel=1e-6)
    assert whole.p90_worth / whole.forecast_worth == pytest.approx(whole.p90 / whole.forecast, abs=0.01)


def test_saved_models_give_the_same_table_and_without_totals_a_like_one(run, marts, live, tmp_path):
    def table(models):
        forecaster = load_forecaster(models)
        forecast = forecaster.forecast(marts, marts.warehouse.cutoff)
        holdout = stored_grid(marts.warehouse, live.tables["holdout_forecasts"], list(forecast.quantiles))
        return forecast, totals_table(marts.warehouse, forecaster, forecast, holdout).to_pandas()

    figures, published = ["forecast", "p10", "p90", "p90_worth"], run.published("totals")
    pd.testing.assert_frame_equal(table(live.models)[1][figures], published[figures])

    description = shutil.copytree(live.models, tmp_path / "older") / "forecaster.json"
    description.write_text(json.dumps({k: v for k, v in json.loads(description.read_text()).items() if k != "totals"}))
    forecast, older = table(description.parent)
    assert forecast.estimate.pull == 1
    assert 0.5 < (older.p90 - older.p10).sum() / (published.p90 - published.p10).sum() < 2


@pytest.mark.slow
def test_a_backtest_says_how_often_the_ranges_held(tmp_path):
    run = train("backtest", "--folds", 2, "--set", "rounds=20", "--set", "max_origins=30", out=tmp_path)
    totals, forecasts = run.published("backtest_totals"), run.published("backtest_forecasts")
    stores = totals.query("attribute == 'store' and span == 'period' and forecast > 0")
    assert stores.actual.sum() == forecasts.actual.sum()
    held = stores.actual.between(stores.p10, stores.p90).mean()
    assert 0.6 < held < 0.97
    assert re.search(rf"^store +{held:.1%} of {len(stores)} ", run.stdout, re.MULTILINE)
