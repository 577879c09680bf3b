import json
import shutil
from dataclasses import replace
from datetime import date, timedelta

import duckdb
import pytest

from builds import shop
from builds.shop import as_json, published_files, whole_run
from running import train
from train.build.workspace import Workspace
from train.jobs.check import Limits, age, check, volume
from train.jobs.history import prune, publish_again
from train.report.published import open_published
from train.store.publish import MANIFEST, swap_files
from train.store.runs import Run, list_runs

DEFAULTS = Limits(max_age=None, min_volume=0.5, max_wape=None, max_bias=None, periods=None)
NEXT_DAY = shop.LAST_DAY + timedelta(1)


def failed_checks(out, today=NEXT_DAY, **limits):
    return [f.name for f in check(Workspace.here(out), replace(DEFAULTS, **limits), today) if f.passed is False]


def test_a_run_records_how_it_was_made(second_run):
    listed = as_json("runs", out=second_run.out)["runs"]
    assert [(run["kind"], run["status"], run["is_live"]) for run in listed] == [
        ("forecast", "succeeded", False),
        ("predict", "succeeded", True),
    ]
    row = second_run.published("runs").iloc[0]
    assert row.input_fingerprint == listed[0]["input_fingerprint"]
    assert json.loads(row.versions)["duckdb"] == duckdb.__version__
    assert json.loads(row.settings)["horizon"] == shop.HORIZON
    assert {"build", "fit", "predict"} <= set(json.loads(row.timings))
    assert f"*  {listed[1]['run_id']}" in train("runs", "list", out=second_run.out).stdout


def test_an_earlier_run_is_published_again_as_it_was_even_without_marts(first_run, predicted):
    first = list_runs(Workspace.here(predicted.out))[0].run_id
    shutil.rmtree(predicted.out / "target")
    train("runs", "publish", first, out=predicted.out)
    assert whole_run(predicted.out) == first
    before, after = published_files(first_run.out), published_files(predicted.out)
    moving = {"runs.parquet", "forecast_accuracy.parquet", "forecast_vs_actual.parquet"}
    assert {name for name in before | after if before.get(name) != after.get(name)} == moving
    assert "no runs" in train("runs", "publish", "nonsense", out=predicted.out, succeeds=False).stderr


def test_pruning_spares_the_live_run_and_its_models(predicted):
    workspace = Workspace.here(predicted.out)
    training, prediction = list_runs(workspace)
    (workspace.runs / "my notes").mkdir()
    assert as_json("runs", "prune", "--keep", 0, out=predicted.out)["pruned"] == []

    publish_again(workspace, training.run_id)
    assert predicted.query("select distinct run_id from forecasts").run_id.tolist() == [training.run_id]
    assert prune(workspace, 1, dry_run=False) == []
    assert len(prune(workspace, 0, dry_run=True)) == 1 and prediction.folder.exists()
    assert len(prune(workspace, 0, dry_run=False)) == 1 and not prediction.folder.exists()
    assert predicted.published("runs").run_id.tolist() == [whole_run(predicted.out)] == [training.run_id]
    assert (workspace.runs / "my notes").exists()


@pytest.mark.parametrize("keeps_links", [True, False])
def test_a_moved_folder_is_noticed_and_repaired(predicted, tmp_path, keeps_links):
    live, moved = whole_run(predicted.out), tmp_path / "it's moved"
    shutil.copytree(predicted.out, moved, symlinks=keeps_links)
    shutil.rmtree(predicted.out)
    assert failed_checks(moved) == ["published"]
    publish_again(Workspace.here(moved), None)
    assert failed_checks(moved) == []
    assert whole_run(moved) == live


def test_without_links_the_files_themselves_are_swapped(tmp_path):
    for tables in ({"forecasts": "old", "orders": "old"}, {"forecasts": "new"}):
        snapshot = tmp_path / ".snapshots" / tables["forecasts"]
        snapshot.mkdir(parents=True)
        (snapshot / MANIFEST).write_text(json.dumps({"format_version": 1, "live_run_id": snapshot.name}))
        for name, content in tables.items():
            (snapshot / f"{name}.parquet").write_text(content)
        swap_files(tmp_path, snapshot)
    assert {path.name: path.read_text() for path in tmp_path.glob("*.parquet")} == {"forecasts.parquet": "new"}
    assert json.loads((tmp_path / ".current" / MANIFEST).read_text())["live_run_id"] == "new"


def test_check_exits_with_4_past_a_limit(second_run, tmp_path):
    passed = as_json("check", "--today", NEXT_DAY, out=second_run.out)["checks"]
    assert all(finding["passed"] for finding in passed)
    assert any(", 1 day ago" in finding["message"] for finding in passed)
    value = {finding["name"]: finding["value"] for finding in passed}
    rows = second_run.published("forecast_vs_actual")
    assert value["wape"] == pytest.approx(rows.error.abs().sum() / rows.actual.sum())
    assert value["bias"] == pytest.approx(rows.error.sum() / rows.actual.sum())

    assert failed_checks(second_run.out, today=shop.LAST_DAY + timedelta(3)) == []
    assert failed_checks(second_run.out, today=shop.LAST_DAY + timedelta(4)) == ["age"]
    assert failed_checks(second_run.out, max_wape=value["wape"] * 0.99) == ["wape"]
    assert failed_checks(second_run.out, max_bias=abs(value["bias"]) * 0.99) == ["bias"]
    assert failed_checks(second_run.out, min_volume=value["volume"] * 1.01) == ["volume"]
    assert failed_checks(tmp_path) == ["published"]
    stale = as_json("check", out=second_run.out, succeeds=False)
    assert stale["exit_code"] == 4
    assert [finding["name"] for finding in stale["checks"] if not finding["passed"]] == ["age"]


def record(origin, units=(), **settings):
    volume = {str(period): value for period, value in enumerate(units)}
    return Run(None, "id", "predict", "2024-03-05T02:00:00", origin=origin, settings=settings, input={"volume": volume})


@pytest.mark.parametrize(
    ("last_week", "origin_before", "passed"),
    [
        ([100, 100, 100, 100, 100, 0, 20], "33", True),
        ([100, 100, 100, 100, 100, 0, 5], "33", False),
        ([100, 100, 0, 100, 100, 0, 20], "27", False),
        ([100, 100, 0, 100, 100, 0, 20], "33", True),
    ],
)
def test_volume_is_judged_by_weekday_on_the_new_days(last_week, origin_before, passed):
    live = record("34", [100, 100, 100, 100, 100, 0, 20] * 4 + last_week, cycle=7)
    assert volume(live, [record(origin_before), live], 0.5).passed is passed


@pytest.mark.parametrize(
    ("grain", "origin", "days"),
    [("month", "2024-02-01", 10), ("week", "2024-02-26", 7), ("quarter", "2023-10-01", 70), ("number", "9", 5)],
)
def test_age_counts_from_the_end_of_the_last_period(grain, origin, days):
    live = record(origin, grain=grain, delay=0)
    assert age(live, [live], None, date(2024, 3, 10)).value == days


def test_a_date_in_the_future_fails_the_check():
    today = date(2024, 3, 10)
    assert age(record("2025-03-08", grain="day", delay=0), [], 1000, today).passed is False
    assert age(record("2024-04-01", grain="month", delay=0), [], None, today).passed is False
    assert age(record("2024-03-24", grain="fiscal", delay=0), [], None, today).passed is False
    assert age(record("2024-03-01", grain="month", delay=0), [], None, today).passed is True


def test_export_needs_no_marts(trained):
    Workspace.here(trained.out).own_database.unlink()
    train("export", out=trained.out)
    assert len((trained.out / "forecasts.csv").read_text().splitlines()) == 1 + len(trained.published("forecasts"))


@pytest.mark.slow
def test_a_backtest_keeps_to_the_source_when_the_marts_are_gone(trained):
    workspace = Workspace.here(trained.out)
    workspace.own_database.unlink()
    train("backtest", "--folds", 1, out=trained.out)
    assert set(trained.published("backtest_forecasts").series_key) == set(trained.published("forecasts").series_key)
    with open_published(workspace) as published:
        assert published.test == "backtest"
