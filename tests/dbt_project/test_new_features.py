"""Follows docs/features.md in a copy of the project. The data is weekly, a grain that the other builds lack."""

import shutil

import pytest
import yaml

from benchmarks.generate import dmc2020
from builds.comparison import check_against_oracle
from builds.in_process import Build
from builds.layouts import EVERYTHING
from manual import code_blocks
from running import ROOT, as_flags, train

pytestmark = pytest.mark.slow

ADDED = {"target_first_week": "calendar", "best_of_8": "best_period"}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    shutil.copytree(ROOT / "dbt_project", folder / "dbt_project")
    shutil.copy(ROOT / "profiles.yml", folder)
    features = folder / "dbt_project" / "models" / "features"
    model, column, *_ = code_blocks("features.md", "sql")
    calendar = features / "features_calendar.sql"
    calendar.write_text(calendar.read_text().replace("\nselect\n", f"\nselect\n{column}"))
    (features / "features_best_period.sql").write_text(model)
    settings = yaml.safe_load((ROOT / "dbt_project.yml").read_text())
    settings["vars"]["shelfcast"] = yaml.safe_load(*code_blocks("features.md", "yaml"))
    (folder / "dbt_project.yml").write_text(yaml.safe_dump(settings))

    dmc2020.write(folder / "data", series=20, periods=460)
    weekly = {"grain": "week", "horizon": 2, "target_lags": [2], "shape_window": 10, "mean_windows": [2, 13]}
    flags = as_flags(**EVERYTHING | weekly, objective="tweedie")
    return folder, train("run", "--dataset", "dmc2020", "--data", "data", *flags, out=folder / "out", cwd=folder)


def test_features_added_by_sql_alone_reach_the_importance_table(project):
    _, run = project
    importance = run.published("feature_importance")
    assert dict(importance[importance.feature.isin(ADDED)][["feature", "family"]].to_numpy()) == ADDED
    assert (run.query("select count(distinct best_of_8), count(distinct target_first_week) from feature_rows") > 1).all(
        axis=None
    )


def test_weekly_features_equal_the_oracles(project):
    folder, run = project
    check_against_oracle(Build(folder / "data", run.out), except_for=ADDED)
