"""Columns that are known ahead: their features, and what is assumed where their future is missing."""

from datetime import timedelta

import pandas as pd
import pytest

from builds import short_shop as short
from builds.comparison import check_against_oracle, varying_families
from builds.in_process import Build
from running import dbt_build

COMING = """
    select plan_temperature as value from known_values join periods using (period)
    where series_id = 1 and period > (select cutoff from timeline) order by period
"""
FIRST_MISSING = short.PLANS_END + timedelta(1)
MISSING = f'"temperature" has no value for 1100 coming period(s) of 100 series, the first on {FIRST_MISSING}.'


def test_known_columns_and_plan_effects_equal_the_oracles(long_shop):
    build, families = Build(long_shop.out.parent / "data", long_shop.out), {"known", "plan_effects"}
    assert varying_families(build) > families
    # The oracle caps no outlier.
    check_against_oracle(build, ["plan_warmth_effect"], families, without_series={"bulk", "reversed"})


@pytest.mark.parametrize("item", ["ice", "plain 0", "tiny"])
def test_beside_a_baseline_the_effect_of_a_number_is_measured_on_changes_over_a_week(long_shop, item):
    rows = long_shop.query(f"""
        select label, plan_warmth_against_usual as gap, plan_warmth_effect as effect
        from feature_rows join series using (series_id) join periods on origin = periods.period
        where series_key = '{item}' and horizon = 1 order by origin
    """)
    sales = pd.read_csv(long_shop.out.parent / "data" / "sales.csv", parse_dates=["date"])
    sales = sales[sales["item"] == item].set_index("date")[["units", "warmth"]]
    changes, memory = sales.diff(7), 364
    slope = changes.units.rolling(memory, 1).cov(changes.warmth) / changes.warmth.rolling(memory, 1).var()
    by_degree = (slope / sales.units.rolling(memory, 1).mean())[rows.label].to_numpy()
    assert len(rows) > 50
    assert list(rows.effect) == pytest.approx(list(rows.gap * by_degree), rel=1e-4, abs=2e-5)


def temperatures(folder):
    return pd.read_csv(folder / "plans_file.csv").query("item == 'constant'").temperature.dropna().to_list()


def test_a_missing_value_is_the_usual_one_of_its_weekday_and_the_run_says_so(short_shop):
    given = temperatures(short_shop.out.parent / "data")
    usual = [pd.Series(given[-31:-3][day % 7 :: 7]).median() for day in range(3, short.HORIZON)]
    assert list(short_shop.query(COMING).value) == given[-3:] + usual
    assert f"{MISSING} Each takes the usual value" in short_shop.stderr


@pytest.mark.slow
def test_beyond_plans_repeats_the_last_week_or_refuses(tmp_path):
    settings = short.write(tmp_path / "data") | {"promo": None, "price": None}
    given = temperatures(tmp_path / "data")
    built = dbt_build(tmp_path, "--select", "+input_notes", "+known_values", beyond_plans="repeat", **settings)
    assert list(built.query(COMING).value) == given[-3:] + (given[-7:] * 2)[:11]
    assert f"{MISSING} Each repeats the latest value given." in list(built.query("from input_notes").message)

    refused = dbt_build(tmp_path, "--select", "input_notes", beyond_plans="error", succeeds=False, **settings)
    assert f"{MISSING} Give them, or set beyond_plans" in refused.stdout
