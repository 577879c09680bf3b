"""The baseline finds the seasons and lifts that its data was made with."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter

from builds import long_shop as long
from builds.comparison import BASELINE_FAMILIES, varying_families
from builds.in_process import Build
from oracle.baseline.comparison import TABLES, Comparison
from running import train
from train.build.scratch import attach_scratch

EPOCH = date(1970, 1, 1)


@pytest.fixture(scope="module")
def rows(long_shop):
    """The marts' rows at the cutoff, by item and target day."""
    rows = long_shop.query("""
        select series_key as item, label as day, feature_rows.*
        from feature_rows join series using (series_id) join periods using (period)
        where origin = (select cutoff from timeline)
    """)
    return rows.assign(day=rows.day.dt.date).set_index(["item", "day"]).sort_index()


@pytest.fixture(scope="module")
def by_day(rows):
    return rows.loc[list(long.PLAIN)].groupby("day").mean(numeric_only=True)


def test_every_part_equals_the_oracles(long_shop):
    with Build(None, long_shop.out).marts() as marts:
        comparison = Comparison(marts.warehouse, origin_step=10)
        assert {table: found[:3] for table in TABLES if (found := comparison.differences(table))} == {}


def test_each_of_its_families_varies(long_shop):
    assert varying_families(Build(None, long_shop.out)) > BASELINE_FAMILIES


def test_the_level_is_demand_without_its_season_and_its_outliers(rows):
    latest = rows.groupby("item").first()
    for window in ("short", "middle", "long"):
        level = latest[f"baseline_{window}_level"] * latest.level
        items = [*long.PLAIN, "huge", "reversed", "kiosk"]
        assert list(level[items]) == pytest.approx([long.SIZES[item] for item in items], rel=0.2), window


def test_steadiness_tells_noisy_sparse_and_new_series_apart(rows):
    latest = rows.groupby("item").first()
    assert latest.baseline_change["huge"] < latest.baseline_change["plain 0"] < latest.baseline_change["tiny"]
    assert latest.baseline_zero_share["tiny"] == pytest.approx(np.exp(-long.SIZES["tiny"]), abs=0.08)
    assert latest.baseline_zero_share["plain 0"] == pytest.approx(1 / 364), (
        "May Day is its one closed day within 52 weeks"
    )
    assert list(latest.baseline_known_share[["plain 0", "new"]]) == pytest.approx([1, 10 / 364])


def test_a_series_in_its_first_days_does_not_look_like_one_without_history(long_shop):
    young = long_shop.query("select change, recent_change, long_mean from levels where known_periods between 1 and 7")
    assert len(young) and young.change.between(young.long_mean / 4, young.long_mean).all()
    assert young.recent_change.equals(young.change)


def test_the_season_is_found_all_year_round(long_shop):
    found = long_shop.query("""
        select label, avg(baseline_season) as season
        from feature_rows join series using (series_id) join periods using (period)
        where series_key like 'plain%' group by label
    """)
    days = pd.DatetimeIndex(found.label)
    assert days.month.nunique() == 12
    assert np.abs(found.season - long.season(days)).mean() < 0.05


def test_an_item_of_one_season_follows_its_own_years_and_a_new_one_its_groups(rows):
    assert rows.loc["summer"].baseline_own_season_weight.min() > 0.8
    assert rows.loc["summer"].baseline_season.iloc[-1] > 1.5
    assert list(rows.loc["new"].baseline_season) == pytest.approx(list(rows.loc["plain 0"].baseline_season), rel=0.1)


@pytest.mark.slow
def test_just_past_the_first_year_a_season_is_not_counted_twice(tmp_path):
    days = pd.date_range("2023-12-01", "2024-12-01")
    usual = pd.DataFrame({"date": days, "units": np.where(days.month > 7, 50, 10)})
    sales = usual.merge(pd.DataFrame({"item": range(12)}), how="cross")
    sales.assign(units=np.random.default_rng(0).poisson(sales.units)).to_csv(tmp_path / "sales.csv", index=False)
    run = train("run", "--sales", tmp_path / "sales.csv", "--series", "item", "--horizon", 14, out=tmp_path / "out")
    baseline = run.query("from baseline join timeline on origin = cutoff join series using (series_id)").baseline.mean()
    # Demand has been 50 for four months. Last December was three times the mean that followed it.
    assert [baseline, run.published("forecasts").forecast.mean()] == pytest.approx([50, 50], rel=0.35)


def test_a_series_that_has_never_sold_launches_when_its_prices_start(sample_run):
    holdout, ahead = (
        sample_run.published(name).query("item == 'iced tea'") for name in ("holdout_forecasts", "forecasts")
    )
    assert len(holdout) and (holdout.forecast == 0).all()
    assert ahead.forecast.min() > 1


def test_weekdays_get_their_lifts(by_day):
    expected = [long.WEEKDAY_LIFTS[day.weekday()] for day in by_day.index]
    assert list(by_day.baseline_weekday_lift) == pytest.approx(expected, rel=0.07)


TRUE_LIFTS = pd.Series(long.special_day_lifts(), long.DAYS.date).tail(long.HORIZON)


def test_special_days_get_their_lifts(by_day):
    expected = TRUE_LIFTS[TRUE_LIFTS != 1]
    assert set(expected) == {0, *long.LIFTS.values()}
    found = by_day.baseline_special_day_lift[expected.index]
    assert found.to_dict() == pytest.approx(expected.to_dict(), rel=0.15, abs=0.1)


def test_ordinary_days_get_no_lift(by_day):
    assert by_day.baseline_special_day_lift[TRUE_LIFTS == 1].to_numpy() == pytest.approx(1, rel=0.15)


def test_easter_falls_where_dateutil_has_it(long_shop):
    with Build(None, long_shop.out).marts() as marts:
        warehouse, models = marts.warehouse, marts.warehouse.models
        attach_scratch(warehouse, "scratch")
        first, last = ((date(year, 1, 1) - EPOCH).days for year in (1990, 2041))
        warehouse.connection.execute(f"""
            create table scratch.days as
            select n::int as period, date '{EPOCH}' + n::int as label from range({first}, {last}) as days (n)
        """)
        sql = models["day_names"].compiled_sql
        for name in ("periods", "buckets"):
            sql = sql.replace(models[name].relation, "scratch.days")
        sundays = warehouse.rows(f"select period from ({sql}) where kind = 'Easter' and name = '0' order by period")
    assert [EPOCH + timedelta(period) for (period,) in sundays] == [easter(year) for year in range(1990, 2041)]
