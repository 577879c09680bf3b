import json

import numpy as np
import pandas as pd
import pytest

from builds import shop
from builds.shop import as_json, published_files, whole_run
from running import train
from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.forecasting.saved import load_forecaster
from train.jobs.saved_models import feature_changes
from train.models.marts import Feature, Marts
from train.store.runs import list_runs

LATEST_ROWS = "from feature_rows where origin = (select cutoff from timeline) order by series_id, horizon"


@pytest.fixture(scope="module")
def full_rebuild(later_sales, export_folder, tmp_path_factory):
    return train("run", *shop.source_flags(export_folder), out=tmp_path_factory.mktemp("full"))


def test_predict_goes_live_from_the_latest_day_without_training(first_run, second_run):
    training, prediction = list_runs(Workspace.here(second_run.out))
    assert json.loads(second_run.stdout)["run"]["trained_by"] == training.run_id
    assert whole_run(second_run.out) == prediction.run_id
    assert not (prediction.folder / "models").exists()
    forecasts = second_run.published("forecasts")
    assert set(forecasts.origin.dt.date) == {shop.LAST_DAY}
    assert forecasts[forecasts["item"] == "almonds"].forecast.gt(0).sum() == 2 * shop.HORIZON
    pd.testing.assert_frame_equal(second_run.published("holdout_scores"), first_run.published("holdout_scores"))
    assert "\r" not in second_run.stderr and "%|" not in second_run.stderr


@pytest.mark.slow
def test_a_refresh_equals_a_full_rebuild(second_run, full_rebuild):
    assert len(second_run.query("from origins")) == 1 < len(full_rebuild.query("from origins"))
    pd.testing.assert_frame_equal(second_run.query(LATEST_ROWS), full_rebuild.query(LATEST_ROWS), rtol=1e-6)
    history = "from demand order by series_id, period"
    pd.testing.assert_frame_equal(second_run.query(history), full_rebuild.query(history))

    training, prediction = list_runs(Workspace.here(second_run.out))
    workspace = Workspace.here(full_rebuild.out)
    with open_warehouse(workspace) as warehouse:
        expected = load_forecaster(training.models).forecast(Marts.of(warehouse), warehouse.cutoff)
    np.testing.assert_allclose(second_run.published("forecasts").forecast, expected.units, rtol=1e-6)
    fingerprints = [run.input["fingerprint"] for run in (training, prediction, *list_runs(workspace))]
    assert fingerprints[0] != fingerprints[1] == fingerprints[2]


def test_earlier_forecasts_are_scored_by_the_sales_since(first_run, second_run, later_sales):
    assert first_run.published("forecast_vs_actual").empty
    sold = later_sales.assign(target_period=pd.to_datetime(later_sales.date))
    expected = first_run.published("forecasts").query("horizon <= 7").merge(sold, how="left").fillna({"units": 0})
    keys = ["store", "item", "horizon"]
    expected = expected.sort_values(keys)
    found = second_run.published("forecast_vs_actual").sort_values(keys)
    assert found.actual.tolist() == expected.units.tolist()
    np.testing.assert_allclose(found.error, expected.forecast - expected.units)

    accuracy = second_run.published("forecast_accuracy").set_index("horizon")
    assert list(accuracy.index) == list(range(1, 8))
    for horizon, rows in expected.groupby("horizon"):
        error, covered = rows.forecast - rows.units, rows.units.between(rows.p10, rows.p90)
        assert accuracy.loc[horizon, ["wape", "bias", "rmse", "coverage"]].tolist() == pytest.approx(
            [
                error.abs().sum() / rows.units.sum(),
                error.sum() / rows.units.sum(),
                error.pow(2).mean() ** 0.5,
                covered.mean(),
            ]
        )


@pytest.mark.slow
def test_changed_settings_and_sql_are_refused_by_name(predicted, project):
    features = project / "dbt_project" / "models" / "features"
    recency, lags = features / "features_recency.sql", features / "features_lags.sql"
    recency.write_text(f"select * replace (since_sale + 1 as since_sale) from (\n{recency.read_text()}\n)")
    lags.write_text(f"-- A comment changes nothing.\n\n{lags.read_text()}")
    before = published_files(predicted.out)

    changes = ["--set", "mean_windows=[3, 21]", "--returns", "drop"]
    result = as_json("predict", *changes, out=predicted.out, cwd=project, succeeds=False)
    assert result["exit_code"] == 5
    for change in (
        '"mean_windows" was [3, 14] and is now [3, 21]',
        '"returns" was "net" and is now "drop"',
        "gone: mean_14",
        "added: mean_21",
        "features_recency",
    ):
        assert change in result["error"]
    assert "features_lags" not in result["error"]
    assert published_files(predicted.out) == before


def test_a_feature_that_changes_type_is_named():
    before, after = (Feature("size", "attributes", kind, "all", "", True) for kind in ("number", "category"))
    assert feature_changes([before], [before]) == []
    assert feature_changes([before], [after]) == ["feature size was a number and is now a category"]


def test_predict_needs_models_of_the_same_source(trained, tmp_path):
    assert as_json("predict", out=tmp_path / "empty", succeeds=False)["exit_code"] == 5
    result = as_json("predict", "--dataset", "m5", out=trained.out, succeeds=False)
    assert '"dataset" was "sales" and is now "m5"' in result["error"]


def test_training_on_the_marts_of_a_predict_says_what_to_do(predicted):
    stderr = train(out=predicted.out, succeeds=False).stderr
    assert "latest origin only" in stderr and "dbt build" in stderr
