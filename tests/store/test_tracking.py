import duckdb
import pandas as pd
import pytest

from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.store.publish import tables_in
from train.store.runs import list_runs
from train.store.tracking import TRACKING_TABLES, write_tracking


@pytest.fixture
def workspace(predicted):
    return Workspace.here(predicted.out)


def read(folder, table):
    return duckdb.read_parquet(str(folder / f"{table}.parquet")).df()


def test_a_run_that_is_no_longer_scored_keeps_its_accuracy(workspace, tmp_path):
    _, latest = list_runs(workspace)
    with open_warehouse(workspace) as warehouse:
        write_tracking(warehouse, [latest], tables_in(workspace.published), tmp_path)
    assert read(tmp_path, "forecast_vs_actual").empty
    before = read(workspace.published, "forecast_accuracy")
    assert len(before) == 7
    pd.testing.assert_frame_equal(read(tmp_path, "forecast_accuracy"), before)


def test_forecasts_without_an_interval_have_no_coverage(workspace, tmp_path):
    first, _ = list_runs(workspace)
    forecasts = pd.read_parquet(first.tables["forecasts"])
    forecasts.drop(columns=["p10", "p90"]).to_parquet(first.tables["forecasts"])
    with open_warehouse(workspace) as warehouse:
        write_tracking(warehouse, [first], {}, tmp_path)
    accuracy = read(tmp_path, "forecast_accuracy")
    assert len(accuracy) == 7 and accuracy.coverage.isna().all() and accuracy.wape.notna().all()
    assert "p10" not in read(tmp_path, "forecast_vs_actual")


def test_marts_of_an_older_package_give_the_same_scores(workspace, tmp_path):
    with open_warehouse(workspace) as warehouse:
        for model in TRACKING_TABLES.values():
            warehouse.connection.execute(f"drop view {model}")
            del warehouse.models[model]
        write_tracking(warehouse, list_runs(workspace), {}, tmp_path)
    pd.testing.assert_frame_equal(read(tmp_path, "forecast_accuracy"), read(workspace.published, "forecast_accuracy"))


def test_the_models_are_not_published_a_second_time(predicted, workspace):
    published = {path.stem for path in workspace.published.glob("*.parquet")}
    described = set(predicted.published("column_catalog").table_name)
    assert set(TRACKING_TABLES) <= published & described
    assert not {"tracked_forecasts", *TRACKING_TABLES.values()} & (published | described)
