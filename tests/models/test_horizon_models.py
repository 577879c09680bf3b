"""Each horizon's model as a correction of a pooled model that was boosted plainly."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from builds.in_process import as_frame, with_settings
from train.explaining.contributions import explainer, forecast_parts
from train.forecasting.forecaster import fit
from train.forecasting.saved import load_forecaster, save_forecaster
from train.models.plain.method import fit_after_pooled
from train.models.plain.strategies import fit_pooled
from train.models.split import Split
from train.models.strategies import Pooled


@pytest.fixture
def marts(favorita_build):
    with favorita_build.marts() as marts:
        yield with_settings(marts, strategies=["direct", "pooled"], start_from_pooled=True)


def test_they_move_a_pooled_model_towards_the_demand(marts):
    cutoff = marts.warehouse.cutoff
    split = Split(cutoff - 16, cutoff)
    model = fit_pooled(marts, split)[0].models[0]
    blind = replace(model, link=replace(model.link, anchor=False, start=1.0))
    direct = fit_after_pooled(marts, split, Pooled({0: blind}))
    rows = marts.sorted_rows(f"origin = {split.holdout_origin} and actual is not null")
    before = blind.predict(rows, marts.features)
    after = direct.predictor(marts, [split.holdout_origin], cutoff)(replace(rows, baseline=before))
    errors = [np.mean((np.log1p(units) - np.log1p(rows.actual)) ** 2) for units in (before, after)]
    assert list(direct.models) == list(range(1, 17))
    assert errors[1] < 0.95 * errors[0]


def test_they_are_saved_and_explained(marts, tmp_path):
    cutoff = marts.warehouse.cutoff
    forecaster, _ = fit(marts, cutoff)
    save_forecaster(forecaster, tmp_path / "models")
    fresh, reloaded = (each.forecast(marts, cutoff) for each in (forecaster, load_forecaster(tmp_path / "models")))
    pd.testing.assert_frame_equal(as_frame(marts, fresh), as_frame(marts, reloaded), check_exact=True)
    assert 0 < np.abs(np.log1p(fresh.parts["direct"]) - np.log1p(fresh.parts["pooled"])).max() < 0.21

    rows = marts.sorted_rows(f"origin = {cutoff} and horizon = 3")
    explainers = {name: explainer(each, marts, cutoff, rows.series_id) for name, each in forecaster.strategies.items()}
    assert forecast_parts(forecaster, explainers, rows).total == pytest.approx(fresh.units[fresh.rows.horizon == 3])
