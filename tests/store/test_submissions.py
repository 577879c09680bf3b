"""Published forecasts and submission files of the four layouts, by default settings and by recipe."""

import json

import numpy as np
import pandas as pd
import pytest

from benchmarks.generate import m5
from builds.comparison import check_against_oracle
from builds.in_process import Build
from running import as_flags, train
from train.errors import ShelfcastError
from train.jobs.forecast import run_forecast
from train.models.stack.dense_learners import DENSE_LEARNERS
from train.store.export import export

QUICK = as_flags(rounds=3, max_origins=6)


def submission(build, tmp_path, separator=","):
    copy = build.copy_to(tmp_path)
    run_forecast(copy.workspace, None)
    path, count = export(copy.workspace, None)
    rows = pd.read_csv(path, sep=separator)
    assert len(rows) == count
    return rows, pd.read_parquet(copy.workspace.published / "forecasts.parquet")


def check_answers_test_csv(rows, forecasts, folder, column, period):
    """Every id, also of series without history, has the forecast of its own keys and period."""
    requests = pd.read_csv(folder / "test.csv")
    assert list(rows.columns) == ["id", column]
    assert list(rows.id) == list(pd.read_csv(folder / "sample_submission.csv").id)
    keys = list(requests.columns.intersection(forecasts.columns))
    forecasts[period] = forecasts.target_period.astype(requests[period].dtype)
    answered = requests.merge(forecasts, on=[*keys, period]).merge(rows, on="id")
    assert len(answered) == len(requests) == len(forecasts)
    assert np.allclose(answered[column], answered.forecast, atol=1e-4)
    assert answered[column].between(0, 1000).all()
    is_new = ~pd.MultiIndex.from_frame(answered[keys]).isin(pd.read_csv(folder / "train.csv").set_index(keys).index)
    assert is_new.any()
    assert (answered[column][is_new] > 0).all()


def test_favorita(favorita_build, favorita_run, tmp_path):
    train("export", tmp_path / "answer.csv", out=favorita_run.out)
    rows, forecasts = pd.read_csv(tmp_path / "answer.csv"), favorita_run.published("forecasts")
    check_answers_test_csv(rows, forecasts, favorita_build.data, "unit_sales", "date")


def test_bimbo(bimbo_build, tmp_path):
    check_answers_test_csv(*submission(bimbo_build, tmp_path), bimbo_build.data, "Demanda_uni_equil", "Semana")


def test_dmc2020(dmc2020_build, tmp_path):
    rows, _ = submission(dmc2020_build, tmp_path, "|")
    assert list(rows.columns) == ["itemID", "demandPrediction"]
    assert list(rows.itemID) == list(range(1, 41))
    assert rows.demandPrediction.dtype == np.int64
    assert rows.demandPrediction.min() >= 0
    assert rows.demandPrediction.nunique() > 1


def m5_halves(rows, forecasts, folder, forecast_half):
    """Checks the layout and the half that is forecast, and returns the other."""
    template = pd.read_csv(folder / "sample_submission.csv")
    assert list(rows.columns) == list(template.columns)
    assert list(rows.id) == list(template.id)
    rows = rows.set_index("id")
    assert (rows >= 0).all(axis=None)
    forecasts["id"] = forecasts.item_id + "_" + forecasts.store_id + "_" + forecast_half
    wide = forecasts.pivot(index="id", columns="horizon", values="forecast")
    assert len(wide) == len(rows) / 2
    assert np.allclose(rows.loc[wide.index], wide, atol=1e-4)
    return rows.drop(wide.index)


def test_m5_with_the_evaluation_file(m5_build, tmp_path):
    rows, forecasts = submission(m5_build, tmp_path)
    known = m5_halves(rows, forecasts, m5_build.data, "evaluation")
    assert np.array_equal(known, pd.read_csv(m5_build.data / "sales_train_evaluation.csv").iloc[:, -28:])
    launched_late = forecasts[forecasts.item_id == "FOODS_1_001"].groupby("horizon").forecast
    assert launched_late.max()[1] == 0
    assert launched_late.min()[28] > 0


@pytest.mark.slow
def test_each_layout_forecasts_by_the_default_method(build, tmp_path):
    with build.marts() as marts:
        dataset = marts.settings.dataset
    finished = train("run", "--dataset", dataset, "--data", build.data, *as_flags(rounds=30), out=tmp_path)
    assert json.loads(finished.published("runs").settings.item())["objective"] == (
        "l2" if dataset in ("favorita", "bimbo") else "robust"
    )
    scores = finished.published("holdout_scores").query("slice == 'all'").set_index("model")
    scores = scores.rmsle if dataset in ("favorita", "bimbo") else scores.rmse
    assert scores["shelfcast"] < scores["seasonal_naive"]
    forecasts = finished.published("forecasts")
    assert ((forecasts.p10 >= 0) & (forecasts.p10 <= forecasts.p90)).all() and forecasts.forecast.nunique() > 10
    _, count = export(Build(build.data, tmp_path).workspace, None)
    assert count == len(pd.read_csv(build.data / "sample_submission.csv")) if dataset != "dmc2020" else count == 40


def run_recipe(dataset, recipe, data, out, *flags):
    finished = train("run", "--dataset", dataset, "--data", data, "--recipe", recipe, *QUICK, *flags, out=out)
    forecasts = finished.published("forecasts")
    assert (forecasts.forecast >= 0).all()
    assert forecasts.forecast.nunique() > 1
    check_against_oracle(Build(data, out))
    return finished


@pytest.mark.slow
def test_m5_notebook_recipe_with_the_validation_file(tmp_path):
    m5.write(tmp_path / "data", series=40, periods=100, validation=True)
    finished = run_recipe("m5", "notebook", tmp_path / "data", tmp_path / "out")
    path, _ = export(Build(tmp_path / "data", finished.out).workspace, None)
    unknown = m5_halves(pd.read_csv(path), finished.published("forecasts"), tmp_path / "data", "validation")
    assert (unknown == 0).all(axis=None)


@pytest.mark.slow
def test_favorita_classic_recipe_has_40_features_and_no_submission_before_the_end(favorita_build, tmp_path):
    small_leaves = as_flags(lightgbm={"min_data_in_leaf": 5}, horizons=[1, 16])
    finished = run_recipe("favorita", "classic", favorita_build.data, tmp_path, "--cutoff", "2017-07-28", *small_leaves)
    catalog = finished.published("feature_catalog")
    assert len(catalog[(catalog.family != "level") & (catalog.name != "promos_planned")]) == 40
    with pytest.raises(ShelfcastError, match="Run again without --cutoff"):
        export(Build(favorita_build.data, tmp_path).workspace, None)


@pytest.mark.slow
def test_favorita_stacking_recipe(favorita_build, tmp_path):
    finished = run_recipe("favorita", "stacking", favorita_build.data, tmp_path, *as_flags(horizons=[1, 2]))
    assert set(finished.published("forecasts").horizon) == {1, 2}
    learnt_from = set(finished.published("feature_importance").feature)
    assert {"lightgbm", "xgboost", *DENSE_LEARNERS} <= learnt_from
    scores = finished.published("holdout_scores").query("slice == 'all'").set_index("model").rmsle
    assert scores["shelfcast"] < scores["seasonal_naive"]


@pytest.mark.slow
def test_bimbo_report_recipe_forecasts_the_rows_after_the_cutoff(bimbo_build, tmp_path):
    finished = run_recipe("bimbo", "report", bimbo_build.data, tmp_path, "--cutoff", "12")
    assert len(finished.published("forecasts")) == (pd.read_csv(bimbo_build.data / "train.csv").Semana > 12).sum()


@pytest.mark.slow
def test_dmc2020_writeup_recipe(dmc2020_build, tmp_path):
    assert len(run_recipe("dmc2020", "writeup", dmc2020_build.data, tmp_path).published("orders")) == 40
