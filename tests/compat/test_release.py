"""What each stored format's own code saved, published and documented, under today's code. That code comes from git."""

import compileall
import json
import re
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from pathlib import Path
from textwrap import dedent
from zipfile import ZipFile

import duckdb
import pandas as pd
import pytest
import yaml

from manual import shell
from running import ROOT, Finished, dbt_build, train

pytestmark = pytest.mark.release

COMMITS = {1: "4b2cb79", 2: "4f4a300"}
DEFAULT_OBJECTIVES = {1: "poisson", 2: "robust"}
ORDERS = {
    "calibrated": "--set service_level=0.9",
    "modelled": "--set underage_cost=1 --set overage_cost=0.5 --set 'order_model={objective: quantile}'",
    "planned": "--set service_level=0.9 --set lead_time=2 --set cover=7 --set pack_size=6",
}
SMALL = "--horizon 9 --set rounds=20 --set max_origins=20"
SUNDAY, WEDNESDAY = "2025-05-11", "2025-05-14"
TODAY = {"PYTHONPATH": str(ROOT / "python")}

TRAIN_AGAIN = "trained on an earlier version's baseline, and are fed today's. Train new ones"
# The default method's quantiles are now placed around its mean, which the release did not do.
QUANTILES = ["p10", "p50", "p90"]
FIGURES = ["forecast", *QUANTILES, "order_quantity", "units_needed", "expected_demand", "demand_to_cover"]
FIGURES += ["demand_until_arrival", "lost_until_arrival", "cover_chance", "stockout_chance"]
# These follow from the figures, and have no sum to hold a move against: one is a difference, and the other a date.
DERIVED = ["safety_stock", "stockout_period"]
# A column's rows may move by 5% of its sum, about twice what they do. Saved models may forecast at most 3% worse.
LARGEST_MOVE, LARGEST_LOSS = 0.05, 0.03


@dataclass
class Release:
    format_version: int
    folder: Path

    @property
    def code(self):
        return {"PYTHONPATH": str(self.folder / "python")}

    @property
    def has_baseline(self):
        return DEFAULT_OBJECTIVES[self.format_version] == "robust"

    def manuals_examples(self):
        manual = (self.folder / "docs" / "features.md").read_text()
        return [dedent(block) for block in re.findall(r"```(?:sql|yaml)\n(.*?)```", manual, re.DOTALL)]


def of_format(version, *values):
    """A case for the worker that has this format's code."""
    return pytest.param(version, *values, marks=pytest.mark.xdist_group(f"format {version}"))


@pytest.fixture(scope="module")
def release_of(tmp_path_factory):
    @cache
    def checked_out(version):
        command = ["git", "archive", "--format=zip", COMMITS[version]]
        archive = shutil.which("git") and subprocess.run(command, cwd=ROOT, capture_output=True)
        if not archive or archive.returncode:
            pytest.skip(f"git does not have the code of format {version}, commit {COMMITS[version]}")
        release = Release(version, tmp_path_factory.mktemp("release"))
        with ZipFile(BytesIO(archive.stdout)) as files:
            files.extractall(release.folder)
        compileall.compile_dir(release.folder / "python", quiet=1)
        loaded = shell("python -c 'import train; print(train.__file__)'", release.folder.parent, **release.code)
        assert loaded.startswith(str(release.folder))
        return release

    return checked_out


@pytest.fixture(scope="module", params=[of_format(version) for version in COMMITS])
def release(request, release_of):
    return release_of(request.param)


def run_in(folder, command, code=TODAY):
    output = shell(f"python -m train {command}", folder, **code)
    assert "Traceback" not in output, output
    return Finished(folder, 0, output, "")


@pytest.fixture(scope="module")
def trained(release, tmp_path_factory):
    """A workspace that the release wrote and ran in, with its own copy of the dbt package.

    That of format 2 also holds the feature family of its manual, as a model of the user's.
    """
    folder, has_family = tmp_path_factory.mktemp("trained"), release.format_version == 2
    family = "--set 'extra_features=[best_period]'" if has_family else ""
    run_in(folder, f"init {SMALL} {ORDERS['calibrated']} {family}", release.code)
    if has_family:
        (folder / "models").mkdir(exist_ok=True)
        (folder / "models" / "features_best_period.sql").write_text(release.manuals_examples()[0])
    run = run_in(folder, f"run --cutoff {SUNDAY}", release.code)
    (record,) = folder.glob("runs/*/run.json")
    assert json.loads(record.read_text())["format_version"] == release.format_version
    return run


@pytest.fixture(scope="module")
def expected(trained, release, tmp_path_factory):
    """What the release forecast from a later origin."""
    return run_in(trained.copy_to(tmp_path_factory.mktemp("later")).out, f"predict --cutoff {WEDNESDAY}", release.code)


def error_of(forecasts):
    """The RMSE against the sales that followed."""
    sales = pd.read_csv(ROOT / "data" / "sales.csv", parse_dates=["date"]).rename(columns={"date": "target_period"})
    rows = forecasts.merge(sales, how="left", on=["store", "item", "target_period"])
    return ((rows.forecast - rows.units.fillna(0)) ** 2).mean() ** 0.5


def check_predict(folder, cutoff, expected, on_new_baseline=False, may_move=()):
    """All is as the release had it, but for the columns that may move a little. On a new baseline every figure may."""
    predicted = run_in(folder, f"predict --cutoff {cutoff}")
    assert (TRAIN_AGAIN in predicted.stdout) == on_new_baseline
    for table in ("forecasts", "orders"):
        old, new = expected.published(table), predicted.published(table)
        assert len(old) >= 75 and old.run_id[0] != new.run_id[0]
        assert set(old) <= set(new)
        moving = old.columns.intersection(FIGURES if on_new_baseline else may_move)
        same = old.columns.difference(["run_id", *moving, *(DERIVED if on_new_baseline else ())])
        pd.testing.assert_frame_equal(new[same], old[same], rtol=1e-5)
        for column in moving:
            assert (new[column] - old[column]).abs().sum() <= LARGEST_MOVE * old[column].sum(), column
    assert error_of(predicted.published("forecasts")) <= (1 + LARGEST_LOSS) * error_of(expected.published("forecasts"))


def check_run(folder, objective):
    run = run_in(folder, "run")
    live = run.published("runs").query("is_live")
    assert json.loads(live.settings.item())["objective"] == objective
    scores = run.published("holdout_scores").query("slice == 'all'").set_index("model").rmse
    assert scores["shelfcast"] < scores["moving_average"]


def published_tables(folder):
    with duckdb.connect(folder / "published" / "forecasts.duckdb", read_only=True) as connection:
        names = connection.sql("select view_name from duckdb_views() where not internal").fetchall()
        return {name: connection.sql(f"from {name}").df() for (name,) in names}


def test_its_published_tables_open_whole(trained, tmp_path):
    before, folder = published_tables(trained.out), trained.copy_to(tmp_path).out
    (folder / "report.html").unlink()
    for command in ("runs publish", "check --today 2025-05-12", "report", "export", "export --orders o.xlsx"):
        train(*command.split(), out=folder, cwd=folder)
    after = published_tables(folder)
    assert {"forecasts", "orders", "rollups", "runs"} <= set(before)
    for name, table in before.items():
        if name == "runs":
            assert list(after[name].run_id) == list(table.run_id) and set(table) <= set(after[name])
        else:
            pd.testing.assert_frame_equal(after[name][list(table)], table, obj=name)
    assert f"{before['forecasts'].forecast.sum():,.0f} units" in (folder / "report.html").read_text()
    assert len(pd.read_csv(folder / "forecasts.csv")) == len(before["forecasts"])


def test_its_workspace_predicts_the_same_and_trains_before_an_upgrade(release, trained, expected, tmp_path):
    folder = trained.copy_to(tmp_path).out
    check_predict(folder, WEDNESDAY, expected, may_move=QUANTILES if release.has_baseline else ())
    old, new = (published_tables(out)["forecast_accuracy"] for out in (expected.out, folder))
    assert len(old) == 3
    pd.testing.assert_frame_equal(new[list(old)], old)
    check_run(folder, DEFAULT_OBJECTIVES[release.format_version])


def test_its_workspace_predicts_and_trains_after_an_upgrade(release, trained, expected, tmp_path):
    folder = trained.copy_to(tmp_path).out
    run_in(folder, "init --upgrade")
    check_predict(folder, WEDNESDAY, expected, on_new_baseline=release.has_baseline)
    check_run(folder, "robust")


@pytest.mark.parametrize(
    ("version", "orders"), [of_format(1, "modelled"), of_format(2, "modelled"), of_format(2, "planned")]
)
def test_its_models_of_the_other_kinds_of_order_predict(release_of, version, orders, tmp_path):
    """These have no workspace, so today's own dbt project builds for them."""
    release = release_of(version)
    (folder := tmp_path / "old").mkdir()
    trained = run_in(folder, f"run {SMALL} {ORDERS[orders]} --cutoff {SUNDAY}", release.code)
    assert trained.published("orders").order_quantity.nunique() > 10
    check_predict(trained.copy_to(tmp_path / "new").out, SUNDAY, trained, on_new_baseline=release.has_baseline)


@pytest.mark.xdist_group("format 1")
def test_the_family_in_the_first_manual_still_builds_with_weekly_origins(release_of, project, tmp_path):
    _, model, setting = release_of(1).manuals_examples()
    assert "demand_by_cycle" in model
    (project / "dbt_project" / "models" / "features" / "features_best_period.sql").write_text(model)
    built = dbt_build(tmp_path, project=project, data_dir=ROOT / "data", max_origins=12, **yaml.safe_load(setting))

    rows = built.query("""
        select label, best_of_8 from origin_features join series using (series_id) join periods on origin = period
        where series_key = 'Station | bagel' order by label
    """)
    assert len(rows) > 8 and set(rows.label.diff().dropna().dt.days) == {7}
    sales = pd.read_csv(ROOT / "data" / "sales.csv", parse_dates=["date"]).query(
        "store == 'Station' and item == 'bagel'"
    )
    weekly = sales.set_index("date").units.reindex(pd.date_range(end=rows.label.max(), periods=60, freq="7D")).fillna(0)
    assert list(rows.best_of_8) == list(weekly.rolling(8).max()[rows.label])
