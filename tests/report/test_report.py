"""The report in a real browser, and a dashboard that stays open while a run replaces what it reads."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor, wait
from types import SimpleNamespace

import duckdb
import numpy as np
import pandas as pd
import pytest
import sqlalchemy

from report.browsing import opened, panel, traces
from running import ROOT, as_flags, train
from train.build.workspace import Workspace
from train.jobs.report import write_report
from train.report import explorer, order_lines
from train.report.experiments import ablation
from train.report.published import Published
from train.store.publish import tables_in

ODD_NAMES = ["<script>", "</script>", "<img src=x onerror=alert(1)>", "<!--", "<b>a & b</b>", "x, \"y\" 'z'"]
ODD_GROUPS = ['<a href="x">link</a>', "</script><i>"]


@pytest.fixture(scope="module")
def second_source(sample_run, tmp_path_factory):
    """Another source, with other keys, periods and quantiles, run over the sample while a dashboard reads."""
    out = sample_run.copy_to(tmp_path_factory.mktemp("second")).out
    train("runs", "publish", out=out)
    random = np.random.default_rng(0)
    with (out / "sales.csv").open("w", newline="") as file:
        rows = [
            (week, name, ODD_GROUPS[n % 2], random.poisson(20 * (n + 1)))
            for n, name in enumerate(ODD_NAMES)
            for week in range(1, 41)
        ]
        csv.writer(file).writerows([("week", "place", "actual", "units"), *rows])
    # A folder in its place keeps the report from being written.
    (out / "report.html").unlink()
    (out / "report.html").mkdir()

    flags = ["--sales", out / "sales.csv", "--date", "week", "--target", "units", "--series", "place", "--horizon", 3]
    flags += as_flags(grain="number", attributes=["actual"], quantiles=[0.05, 0.95], history_periods=12, rounds=5)
    flags += as_flags(strategies=["pooled"], underage_cost=1.0, overage_cost=0.5)
    query = sqlalchemy.text(
        """
        select (select list(distinct run_id) from forecast_details), (select run_id from runs where is_live),
            (select round(sum(forecast), 3) from forecasts),
            (select round(sum(forecast), 3) from rollups where attribute = 'total')
        """
    )
    engine = sqlalchemy.create_engine(f"duckdb:///{out}/published/forecasts.duckdb", connect_args={"read_only": True})
    with engine.connect() as dashboard, ThreadPoolExecutor() as pool:
        running, seen = pool.submit(train, "run", *flags, out=out), []
        while not running.done():
            seen.append(dashboard.execute(query).one())
            wait([running], timeout=0.3)
        seen.append(dashboard.execute(query).one())
        columns = list(dashboard.execute(sqlalchemy.text("select * from forecast_details")).keys())
    engine.dispose()
    (out / "report.html").rmdir()
    return SimpleNamespace(run=running.result(), seen=seen, columns=columns)


@pytest.mark.slow
def test_an_open_dashboard_sees_whole_runs_and_then_the_new_one(sample_run, second_source):
    seen = second_source.seen
    assert len(seen) > 3
    assert all(details == [live] and forecasts == rolled_up for details, live, forecasts, rolled_up in seen)
    old, new = (run.published("forecasts").run_id[0] for run in (sample_run, second_source.run))
    assert (seen[0][1], seen[-1][1]) == (old, new) and old != new
    assert {"place_key", "actual_attribute", "p5", "p95"} <= set(second_source.columns)
    assert not {"store", "p10"} & set(second_source.columns)


@pytest.mark.slow
def test_a_report_that_cannot_be_written_does_not_lose_the_run(second_source):
    assert "the forecasts are published, but the report was not drawn" in second_source.run.stderr
    assert second_source.run.published("runs").query("is_live").status.tolist() == ["succeeded"]


@pytest.mark.slow
def test_history_periods_limits_the_published_history(second_source):
    assert sorted(set(second_source.run.published("history_and_forecast").period)) == list(range(29, 44))


def test_the_report_shows_the_run_and_a_search_changes_the_chart(browser, sample_run):
    forecasts = sample_run.published("forecasts").sort_values("horizon")
    with opened(browser, sample_run.out / "report.html") as page:
        assert page.inner_text("#outlook h2") == f"Expect {forecasts.forecast.sum():,.0f} units in the next 14 days"
        wape = sample_run.published("holdout_scores").query("slice == 'all' and model == 'shelfcast'").wape.item()
        assert f"better than both simple rules: it missed by {wape:.0%}" in page.inner_text("#outlook .lead")
        total, summed = traces(page, "#outlook .chart"), forecasts.groupby("horizon")[["forecast", "p90"]].sum()
        assert total["Forecast"]["y"] == pytest.approx(list(summed.forecast), abs=0.5)
        assert (summed.forecast < total["80% range"]["y"]).all() and (total["80% range"]["y"] < summed.p90).all()

        before = traces(page, "#series-chart")
        page.fill("#search", "bagel station")
        after, wanted = traces(page, "#series-chart"), forecasts.query("series_key == 'Station | bagel'")
        assert page.inner_text("#series-key") == "Station | bagel"
        assert after["Forecast"]["y"] == pytest.approx(list(wanted.forecast), abs=0.051) != before["Forecast"]["y"]
        history = (
            sample_run.published("history_and_forecast").query("series_key == 'Station | bagel'").sort_values("period")
        )
        assert after["Sold"]["y"] == history.actual.dropna().tolist()
        assert after["Promotion"]["x"] == history[history.on_promo].period.astype(str).tolist()
        assert "May Day" in after["Event"]["text"] and "Harbour festival" not in after["Event"]["text"]

        riser = sample_run.published("series_summary").sort_values("expected_change").dropna().series_key.iloc[-1]
        page.click(f"{panel('Biggest expected risers')} button")
        assert page.inner_text("#series-key") == riser


@pytest.mark.slow
def test_the_report_finds_what_the_sample_was_made_with_and_fits_a_phone(browser, sample_run):
    with opened(browser, sample_run.out / "report.html", width=375) as page:
        (weekdays,), (paydays,) = (traces(page, panel(title)).values() for title in ("Weekdays", "Paydays"))
        assert weekdays["x"][np.argmax(weekdays["y"])] == "Sat"
        assert min(paydays["y"][14], paydays["y"][30]) > 0.1 > abs(np.median(paydays["y"]))
        (events,), (lift,) = (traces(page, panel(title)).values() for title in ("Events", "Promotion lift"))
        assert events["hovertext"][0].startswith("Harbour festival") and events["x"][0] > 0.3 > 0 > events["x"][-1]
        assert lift["x"][0] > 1.3
        (correlation,) = traces(page, panel("Feature correlation")).values()
        assert np.diag(correlation["z"]) == pytest.approx(1)

        page.get_by_label("Sales by attribute").select_option("store")
        page.locator(panel("Sales by attribute")).scroll_into_view_if_needed()
        page.wait_for_selector(f"{panel('Sales by attribute')} text:text-is('Harbour')")
        assert page.evaluate("document.documentElement.scrollWidth") == 375


@pytest.mark.slow
def test_names_stay_text(browser, second_source):
    run, out = second_source.run, second_source.run.out
    train("report", "--series", "</script>", out=out)
    with opened(browser, out / "report.html") as page:
        assert page.inner_text("#series-name") == "</script>"
        assert set(page.locator("#matches span:first-child").all_inner_texts()) == set(ODD_NAMES)
        assert set(page.locator("#order-lines td button").all_inner_texts()) == set(ODD_NAMES)
        assert f"{run.published('orders').order_quantity.sum():,}" in page.inner_text("#orders .tiles")
        assert "90% range" in traces(page, "#series-chart")
        page.get_by_label("Sales by attribute").select_option("actual attribute")
        page.locator(panel("Sales by attribute")).scroll_into_view_if_needed()
        labels = page.locator(f"{panel('Sales by attribute')} .ytick text")
        labels.first.wait_for()
        assert set(labels.all_text_contents()) == set(ODD_GROUPS)
        assert page.locator("main img, main i, main svg a, #matches b").count() == 0


@pytest.mark.slow
def test_a_full_page_says_what_it_left_out_and_takes_any_series(browser, sample_run, tmp_path, monkeypatch):
    monkeypatch.setattr(explorer, "MOST_BYTES", 0)
    monkeypatch.setattr(order_lines, "ALWAYS_DRAWN", 0)
    path = write_report(Workspace(sample_run.out, ROOT), ["Station,saffron"], tmp_path / "small.html")
    with opened(browser, path) as page:
        assert page.inner_text("#series-key") == "Station | saffron"
        held = page.locator("#matches li").count()
        assert f"holds {held} of 75 series" in page.inner_text("#left-out") and held < 50
        page.fill("#search", "Market saffron")
        assert "left out" in page.inner_text("#match-count")


@pytest.mark.parametrize(
    ("metric", "change", "difference", "gain"),
    [("rmse", "removed", 2, 2), ("rmse", "added", 2, -2), ("profit", "removed", 2, -2), ("profit", "added", 2, 2)],
)
def test_ablation_shows_a_family_that_helps_above_zero(sample_run, tmp_path, metric, change, difference, gain):
    rows = {"family": ["all", "lags"], "change": ["none", change], "metric": metric, "difference": [0, difference]}
    pd.DataFrame(rows).to_parquet(tmp_path / "ablation.parquet")
    tables = tables_in(sample_run.out / "published") | tables_in(tmp_path)
    assert ablation(Published(duckdb.connect(), tables)).views[""]["data"][0]["x"] == [gain]


@pytest.mark.parametrize(("change", "expected"), [({}, True), ({"anchor": False}, False), ({"two_stage": True}, False)])
def test_the_report_speaks_of_a_baseline_only_if_the_models_were_trained_on_one(sample_run, tmp_path, change, expected):
    training = sample_run.published("runs").query("is_live")
    prediction = training.assign(run_id="later", trained_by=training.run_id)
    training = training.assign(is_live=False, settings=json.dumps(json.loads(training.settings.item()) | change))
    pd.concat([training, prediction]).to_parquet(tmp_path / "runs.parquet")
    tables = tables_in(sample_run.out / "published") | tables_in(tmp_path)
    assert (Published(duckdb.connect(), tables).method == "default") is expected


def test_report_refuses_what_it_cannot_draw(sample_run, tmp_path):
    typo = train("report", tmp_path / "x.html", "--series", "Market,mlik", out=sample_run.out, succeeds=False)
    assert 'The nearest is "Market | milk"' in typo.stderr
    assert "no published forecasts" in train("report", out=tmp_path, succeeds=False).stderr
    assert list(tmp_path.iterdir()) == []


def test_the_total_and_its_ranges_can_be_drawn_for_any_group(browser, sample_run):
    totals = sample_run.published("totals").query("attribute == 'store' and value == 'Harbour'")
    days, (whole,) = totals.query("span == 'period'"), totals.query("span == 'horizon'").itertuples()
    with opened(browser, sample_run.out / "report.html") as page:
        page.select_option("#totals-attribute", "store")
        page.select_option("#totals-value", "Harbour")
        assert traces(page, "#outlook .chart")["80% range"]["y"] == list(days.p90)
        last_row = page.locator("#totals-spans tr:last-child td").all_inner_texts()
        assert last_row[1:4] == [
            f"{whole.forecast:,.0f}",
            f"{whole.p10:,.0f} to {whole.p90:,.0f}",
            f"{whole.forecast_worth:,.0f}",
        ]
