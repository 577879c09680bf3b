"""What the first release saved, published and documented, under today's code. The release comes from git."""

import json
import re
import shutil
import subprocess
import tarfile
from io import BytesIO
from textwrap import dedent

import duckdb
import pandas as pd
import pytest
import yaml

from manual import shell
from running import ROOT, Finished, dbt_build

pytestmark = pytest.mark.release

RELEASE = "4b2cb79"
SUNDAY, WEDNESDAY = "2025-05-11", "2025-05-14"
TODAY = {"PYTHONPATH": str(ROOT / "python")}


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    archive = shutil.which("git") and subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if not archive or archive.returncode:
        pytest.skip(f"git does not have the release, commit {RELEASE}")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def run_in(folder, command, code=TODAY):
    output = shell(f"python -m train {command}", folder, **code)
    assert "Traceback" not in output, output
    return Finished(folder, 0, output, "")


@pytest.fixture(scope="module")
def old_code(release):
    code = {"PYTHONPATH": str(release / "python")}
    assert shell("python -c 'import train; print(train.__file__)'", release.parent, **code).startswith(str(release))
    return code


@pytest.fixture(scope="module")
def trained(old_code, tmp_path_factory):
    """A workspace that the release wrote and ran in, with its own copy of the dbt package."""
    folder = tmp_path_factory.mktemp("trained")
    run_in(folder, "init --horizon 9 --set rounds=20 --set max_origins=20 --set service_level=0.9", old_code)
    return run_in(folder, f"run --cutoff {SUNDAY}", old_code)


@pytest.fixture(scope="module")
def expected(trained, old_code, tmp_path_factory):
    """What the release forecast from each origin."""
    later = run_in(trained.copy_to(tmp_path_factory.mktemp("later")).out, f"predict --cutoff {WEDNESDAY}", old_code)
    return {SUNDAY: trained, WEDNESDAY: later}


def check_predict(folder, cutoff, expected):
    predicted = run_in(folder, f"predict --cutoff {cutoff}")
    for table in ("forecasts", "orders"):
        old, new = expected[cutoff].published(table), predicted.published(table)
        assert len(old) >= 75 and old.run_id[0] != new.run_id[0]
        old = old.drop(columns="run_id")
        pd.testing.assert_frame_equal(new[list(old)], old, rtol=1e-5)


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
    for command in ("runs publish", "check --today 2025-05-12", "report", "export"):
        run_in(folder, command)
    after = published_tables(folder)
    assert {"forecasts", "orders", "rollups", "runs"} <= set(before)
    for name, table in before.items():
        if name == "runs":
            assert list(after[name].run_id) == list(table.run_id) and set(table) <= set(after[name])
        else:
            pd.testing.assert_frame_equal(after[name][list(table)], table, obj=name)
    assert f"{before['forecasts'].forecast.sum():,.0f} units" in (folder / "report.html").read_text()
    assert len(pd.read_csv(folder / "forecasts.csv")) == len(before["forecasts"])


def test_its_workspace_predicts_the_same_and_trains_before_an_upgrade(trained, expected, tmp_path):
    folder = trained.copy_to(tmp_path).out
    check_predict(folder, WEDNESDAY, expected)
    old, new = (published_tables(out)["forecast_accuracy"] for out in (expected[WEDNESDAY].out, folder))
    assert len(old) == 3
    pd.testing.assert_frame_equal(new, old)
    check_run(folder, "poisson")


def test_its_workspace_predicts_the_same_and_trains_after_an_upgrade(trained, expected, tmp_path):
    folder = trained.copy_to(tmp_path).out
    run_in(folder, "init --upgrade")
    for cutoff in (SUNDAY, WEDNESDAY):
        check_predict(folder, cutoff, expected)
    check_run(folder, "robust")


def test_the_family_in_its_manual_still_builds_with_weekly_origins(release, project, tmp_path):
    manual = (release / "docs" / "features.md").read_text()
    _, model, setting = map(dedent, re.findall(r"```(?:sql|yaml)\n(.*?)```", manual, re.DOTALL))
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
