"""Settings that dbt itself refuses, or that change what a build reads."""

from importing import Shop, days, table
from running import dbt_build, train


def test_a_cover_past_the_horizon_is_refused(tmp_path):
    refused = dbt_build(tmp_path, "--select", "settings", cover=99, succeeds=False)
    assert 'setting "cover" reaches 99, past the horizon of 14' in refused.stdout


def test_marts_of_two_settings_are_refused(sample_run, tmp_path):
    out = sample_run.copy_to(tmp_path).out
    dbt_build(out, "--select", "features_lags+", rounds=40, lags=[1, 5])
    message = train(out=out, succeeds=False).stderr
    assert "the marts mix two builds" in message and "Run `dbt build` without --select" in message


def test_stock_is_read_as_of_the_cutoff_under_a_delay(tmp_path):
    rows = [(day, 10, 100 + n) for n, day in enumerate(days(60))]
    sales = Shop(tmp_path).file("sales.csv", table("date,units,stock", rows))
    built = dbt_build(tmp_path, "--select", "+series", sales=sales, stock="stock", delay=3)
    assert list(built.query("from series").stock) == [100 + 59 - 3]


def test_an_order_model_of_the_users_leaves_the_training_rows_to_the_series(tmp_path):
    built = dbt_build(tmp_path, "--select", "+origins", cover=7, order_model={"objective": "quantile"})
    assert set(built.query("from origins").pooled_rows) == {60_000}
