"""Overrides through the commands: what follows them, what does not, and whether they helped."""

import shutil

import pandas as pd
import pytest
from pytest import approx

from importing import table
from overrides.conftest import HEADER, day, row, sales_until
from running import train
from train.build.workspace import Workspace
from train.store.runs import list_runs

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("overrides")]


def test_every_table_follows(daily):
    forecasts, orders = (daily.published(name).set_index("series_key") for name in ("forecasts", "orders"))
    cola = forecasts.loc["north | cola"].query("horizon <= 7")
    assert cola.forecast.tolist() == approx((3 * cola.model_forecast).tolist())
    assert cola.p10.between(80, 115).all() and cola.p90.between(125, 170).all()
    assert not forecasts.loc["south | juice", ["forecast", "p10", "p90"]].to_numpy().any()

    assert orders.expected_demand[["north | juice", "north | rare", "south | juice"]].tolist() == approx(
        [700, 100, 0], abs=0.5
    )
    assert 700 < orders.order_quantity["north | juice"] < 900 and 100 < orders.order_quantity["north | rare"] < 150
    assert orders.order_quantity["south | juice"] == 0

    total = daily.published("totals").query("attribute == 'total' and span == 'horizon'").iloc[0]
    rollup = daily.published("rollups").query("attribute == 'total'").forecast.sum()
    assert [total.forecast, rollup] == approx([forecasts.forecast.sum()] * 2)
    assert total.p10 < total.forecast < total.p90 and total.p10 > forecasts.model_forecast.sum()


def test_an_order_model_and_plain_boosting_follow(weekly):
    forecasts, orders = (weekly.published(name).set_index("series_key") for name in ("forecasts", "orders"))
    cola = forecasts.loc["north | cola"]
    assert (cola.p50 / cola.model_forecast).tolist() == approx([2, 2, 1, 1], rel=0.2)
    assert orders.expected_demand["north | cola"] == approx(cola.forecast.sum())
    assert orders.order_quantity["north | cola"] > 1.4 * cola.model_forecast.sum()
    assert orders.order_quantity["south | cola"] == 0


def test_a_scenario_has_the_same_overrides(weekly, tmp_path):
    (plan := tmp_path / "plan.csv").write_text(table("date,item,deal", [(day(1), "cola", 1)]))
    run = train("whatif", plan, out=weekly.copy_to(tmp_path / "out").out)
    scenario, live = (run.published(name).set_index(["series_key", "horizon"]) for name in ("scenarios", "forecasts"))
    assert scenario.baseline.to_dict() == approx(live.forecast.to_dict())
    assert scenario.difference["north | cola", 1] > 0 and scenario.forecast["south | cola", 1] == 0


def test_the_holdout_knows_no_override(daily):
    holdout = daily.published("holdout_forecasts").query("item == 'juice'")
    assert holdout.forecast.between(15, 25).all()


def test_what_was_applied_is_published_and_drawn(daily):
    applied = daily.published("applied_overrides")
    assert applied.source.tolist() == [f"overrides-file.csv, line {line}" for line in (2, 3, 4, 5, 7)]
    assert applied.series_count.tolist() == [2, 1, 1, 1, 0]
    assert applied.forecast[1:4].tolist() == approx([700, 0, 100])
    assert len(daily.published("overridden_forecasts")) == 14 + 7 + 14 + 4
    report = (daily.out / "report.html").read_text(encoding="utf-8")
    assert (
        "<td>&lt;b&gt;Heat&lt;/b&gt; wave: \N{MULTIPLICATION SIGN} 3 for item=cola, 1 Jul to 7 Jul 2024" in report
        and "<b>Heat" not in report
    )
    assert '"reasons":["School fair"' in report


def test_an_explanation_adds_up_with_the_override_as_a_part(daily, tmp_path):
    run = train("explain", "--all", out=daily.copy_to(tmp_path).out)
    parts = run.published("explanations")
    sums = parts.groupby(["series_key", "horizon"]).agg({"contribution": "sum", "forecast": "first"})
    assert sums.contribution.tolist() == approx(sums.forecast.tolist())
    fair = parts.query("part == 'manual override' and series_key == 'north | juice'")
    assert set(fair.meaning) == {"School fair"} and fair.contribution.sum() == approx(700 - 140, rel=0.05)


def test_later_runs_read_them_afresh_and_say_whether_they_helped(daily, tmp_path):
    out = daily.copy_to(tmp_path / "out").out
    (first,) = list_runs(Workspace.here(out))
    # A run as an earlier release stored it.
    earlier = shutil.copytree(first.folder, first.folder.with_name("20200101T000000-0000"))
    for name in ("applied_overrides", "overridden_forecasts"):
        (earlier / f"{name}.parquet").unlink()
    stored = pd.read_parquet(earlier / "forecasts.parquet").drop(columns="model_forecast")
    stored.assign(run_id=earlier.name).to_parquet(earlier / "forecasts.parquet")
    (earlier / "run.json").write_text((earlier / "run.json").read_text().replace(first.run_id, earlier.name))

    (sales := tmp_path / "sales.csv").write_text(sales_until(day(7)))
    run = train("predict", "--sales", sales, "--set", "overrides_file=null", out=out)
    forecasts = run.published("forecasts")
    assert forecasts.forecast.equals(forecasts.model_forecast) and run.published("applied_overrides").empty
    assert "had overrides, and this one has none" in run.stderr
    outcomes = run.published("override_accuracy").set_index("picks")
    assert outcomes.helped.to_dict() == {
        "item=cola": True,
        "store=north, item=juice": False,
        "store=south, item=juice": False,
        "store=north, item=rare": False,
    }
    assert outcomes.model_error["item=cola"] == approx(-2 * 2 * 7 * 40, rel=0.15)
    assert "1 of 4 came closer" in (out / "report.html").read_text()
    errors = run.published("forecast_vs_actual").query("series_key == 'south | juice'")
    assert errors.groupby("run_id").model_forecast.mean().tolist() == approx([0, 20], rel=0.15)

    train("runs", "publish", earlier.name, out=out)
    assert "model_forecast" not in run.published("forecasts") and len(run.published("override_accuracy")) == 4

    (rows := tmp_path / "later.csv").write_text(table(f"{HEADER},stor", [[*row(8, factor=2), "north"]]))
    refused = train("predict", "--sales", sales, "--overrides-file", rows, out=out, succeeds=False)
    assert 'later.csv, line 2: the override for stor=north fills the column "stor", which is no key' in refused.stderr
