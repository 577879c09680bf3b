"""Each method and each way of ordering goes by its name, in a fit and on disk."""

import json

import numpy as np
import pytest

from builds.in_process import with_settings
from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.forecasting.forecaster import fit
from train.forecasting.saved import load_forecaster, save_forecaster
from train.jobs.forecast import announce
from train.models.marts import Marts
from train.ordering.demand_paths import LEVELS
from train.store.runs import new_run

SETTINGS = {"default": {}, "plain": {"anchor": False}}


@pytest.fixture
def marts(sample_marts):
    return with_settings(sample_marts, rounds=5, strategies=["pooled"])


@pytest.fixture(scope="module")
def sample_marts(sample_run, tmp_path_factory):
    copy = sample_run.copy_to(tmp_path_factory.mktemp("methods") / "out")
    with open_warehouse(Workspace.here(copy.out)) as warehouse:
        yield Marts.of(warehouse)


@pytest.mark.parametrize("method", SETTINGS)
def test_the_method_is_saved_and_is_inferred_for_older_models(marts, method, tmp_path):
    marts, cutoff = with_settings(marts, **SETTINGS[method]), marts.warehouse.cutoff
    forecaster, _ = fit(marts, cutoff)
    save_forecaster(forecaster, tmp_path / "models")
    file = tmp_path / "models" / "forecaster.json"
    saved = json.loads(file.read_text())
    assert saved.pop("method") == method

    file.write_text(json.dumps(saved))
    older = load_forecaster(tmp_path / "models")
    fresh, reloaded = (each.forecast(marts, cutoff) for each in (forecaster, older))
    assert older.method == method
    assert np.array_equal(fresh.units, reloaded.units)
    orders = [each.ordering.tables(marts, fresh.estimate, fresh.units, None)["orders"] for each in (forecaster, older)]
    assert orders[0].equals(orders[1])


@pytest.mark.parametrize("method", SETTINGS)
def test_planned_orders_draw_on_the_published_distribution_before_and_after_saving(marts, method, tmp_path):
    marts = with_settings(marts, quantiles=[LEVELS[20]], multiplier=1.5, **SETTINGS[method])
    forecaster, _ = fit(marts, marts.warehouse.cutoff)
    save_forecaster(forecaster, tmp_path / "models")
    forecast = forecaster.forecast(marts, marts.warehouse.cutoff)
    every_row = np.arange(len(forecast.rows))
    fresh, reloaded = (
        each.ordering.outlook(forecast.estimate).quantiles(every_row)
        for each in (forecaster, load_forecaster(tmp_path / "models"))
    )
    assert np.array_equal(fresh, reloaded)
    # A published quantile is rounded to whole units.
    assert fresh[:, 20] == pytest.approx(forecast.quantiles[LEVELS[20]], abs=0.5)


def test_a_run_and_its_report_name_the_method(sample_run):
    assert "Method: default" in sample_run.stderr
    assert "Method: default" in (sample_run.out / "report.html").read_text(encoding="utf-8")


def test_a_run_says_which_objective_stands_in_for_robust(marts, tmp_path):
    marts = with_settings(marts, two_stage=True)
    with new_run(Workspace.here(tmp_path), "forecast") as run:
        announce(run, marts)
    forecaster, _ = fit(marts, marts.warehouse.cutoff)
    assert forecaster.strategies["pooled"].models[0].link.objective == "poisson"
    assert any("objective poisson in place of robust" in note for note in run.notes)
