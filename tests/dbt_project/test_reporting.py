"""The reporting models and the published database, as a BI tool reads them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from running import ROOT, dbt_build

ATTRIBUTES = ["store", "item", "category", "perishable"]


@pytest.fixture(scope="module")
def sales():
    return pd.read_csv(ROOT / "data" / "sales.csv", parse_dates=["date"])


def test_details_are_the_forecasts_with_their_attributes(sample_run):
    attributes = pd.read_csv(ROOT / "data" / "attributes.csv")
    expected = sample_run.published("forecasts").merge(attributes).set_index(["series_key", "horizon"]).sort_index()
    details = sample_run.published("forecast_details").set_index(["series_key", "horizon"]).sort_index()
    pd.testing.assert_frame_equal(details, expected, check_like=True, check_dtype=False)


def test_history_is_the_sales_with_zeros_and_then_the_forecast(sample_run, sales):
    chart, forecasts = sample_run.published("history_and_forecast"), sample_run.published("forecasts")
    history, ahead = chart[~chart.is_forecast], chart[chart.is_forecast]
    assert (history.period.nunique(), history.period.max()) == (400, sales.date.max())
    both = history.merge(sales.rename(columns={"date": "period"}), how="left")
    assert (both.actual == both.units.fillna(0)).all() and (both.actual == 0).any()
    assert history.actual.sum() == sales[sales.date >= history.period.min()].units.sum()
    assert history.forecast.isna().all() and ahead.actual.isna().all()
    same = ahead.merge(
        forecasts.rename(columns={"target_period": "period"})[["series_key", "period", "forecast", "p90"]]
    )
    assert len(same) == len(ahead) == len(forecasts)

    plans = pd.read_csv(ROOT / "data" / "plans.csv", parse_dates=["date"]).rename(columns={"date": "period"})
    planned = ahead.merge(plans)
    assert planned.on_promo.any() and (planned.on_promo == (planned.promo > 0)).all()
    assert (planned.selling_price == planned.price).all()


@pytest.mark.parametrize("attribute", [*ATTRIBUTES, "total"])
def test_rollups_add_up_to_their_series(sample_run, attribute):
    chart = sample_run.published("history_and_forecast").assign(total="all")
    chart["value"] = chart[attribute].astype(str)
    expected = chart.groupby(["value", "period"])[["actual", "forecast"]].sum(min_count=1)
    rollups = sample_run.published("rollups")
    found = rollups[rollups.attribute == attribute].set_index(["value", "period"]).sort_index()
    pd.testing.assert_frame_equal(found[["actual", "forecast"]], expected, rtol=1e-13, atol=0)


def test_accuracy_by_group_and_horizon_is_that_of_the_holdout(sample_run):
    holdout, accuracy = sample_run.published("holdout_forecasts"), sample_run.published("accuracy")
    holdout["missed"] = (holdout.forecast - holdout.actual).abs()
    sums = holdout.groupby(["store", "horizon"])[["missed", "actual", "forecast"]].sum()
    found = accuracy[accuracy.attribute == "store"].sort_values(["value", "horizon"])
    assert list(found.wape) == pytest.approx(list(sums.missed / sums.actual))
    assert list(found.bias) == pytest.approx(list(sums.forecast / sums.actual - 1))


def test_summary_compares_each_forecast_with_the_last_horizon(sample_run, sales):
    summary = sample_run.published("series_summary").set_index(["store", "item"])
    recent = sales[sales.date > sales.date.max() - pd.Timedelta(days=14)].groupby(["store", "item"]).units.sum()
    assert list(summary.recent_units[recent.index]) == pytest.approx(list(recent))
    assert summary.recent_units.xs("iced tea", level="item").isna().all()


def test_every_published_table_and_column_has_a_comment(sample_run):
    with duckdb.connect(sample_run.out / "published" / "forecasts.duckdb", read_only=True) as connection:
        views = connection.sql("select view_name, comment from duckdb_views() where not internal").fetchall()
        columns = connection.sql(
            "select table_name, column_name, comment from duckdb_columns() where not internal"
        ).df()
    assert {"forecasts", "rollups", "runs"} <= {name for name, _ in views}
    assert [name for name, comment in views if not comment] == []
    assert columns[columns.comment.isna()].values.tolist() == []


def test_the_manual_lists_every_table_and_its_queries_run(sample_run):
    manual = (ROOT / "docs" / "tables.md").read_text()
    tables = set(sample_run.published("column_catalog").table_name) - {"*"}
    assert [name for name in tables if f"`{name}`" not in manual] == []

    queries = [block.partition("```")[0] for block in (ROOT / "docs" / "bi.md").read_text().split("```sql")[1:]]
    assert queries
    with duckdb.connect(sample_run.out / "published" / "forecasts.duckdb", read_only=True) as connection:
        assert [query for query in queries if not connection.sql(query).fetchall()] == []


@pytest.mark.slow
def test_dbt_builds_after_training_and_documents_the_way_to_the_dashboard(sample_run, tmp_path):
    run = sample_run.copy_to(tmp_path)
    dbt_build(tmp_path, "--select", "shelfcast.reporting", bare=True)
    assert len(run.query("from forecast_details")) == len(run.published("forecasts"))

    target = tmp_path / "target"
    command = [Path(sys.executable).with_name("dbt"), "docs", "generate", "--no-compile", "--target-path", target]
    command += ["--log-path", target / "logs", "--vars", json.dumps({"import_dir": str(target / "imported")})]
    environment = os.environ | {"SHELFCAST_DATABASE": str(target / "shelfcast.duckdb")}
    subprocess.run(command, cwd=ROOT, env=environment, check=True, capture_output=True)
    parents = json.loads((target / "manifest.json").read_text())["parent_map"]
    upstream = ["exposure.shelfcast.forecast_dashboard"]
    for node in upstream:
        upstream += [parent for parent in parents[node] if parent not in upstream]
    assert {"source.shelfcast.trainer.forecasts", "model.shelfcast.stg_sales__demand"} <= set(upstream)
    assert "source.shelfcast.trainer.forecasts" in json.loads((target / "catalog.json").read_text())["sources"]
