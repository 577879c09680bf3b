"""Settings of the trainer, tried in process on the shared builds."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from builds.in_process import as_frame, forecast_of, with_settings
from train.errors import ShelfcastError
from train.forecasting.forecaster import fit
from train.forecasting.saved import load_forecaster, save_forecaster
from train.models.plain.booster import fit_model
from train.scoring.backtest import backtest, fold_origins


@pytest.fixture
def marts(favorita_build):
    with favorita_build.marts() as marts:
        yield with_settings(marts, lean_on_baselines=False, horizons=[2, 9], rounds=25, patience=0)


@pytest.fixture
def dmc_marts(dmc2020_build):
    with dmc2020_build.marts() as marts:
        yield with_settings(marts, lean_on_baselines=False, rounds=25, patience=0)


def test_a_subset_of_horizons_gets_a_model_each_and_every_series_a_forecast(marts):
    marts = with_settings(marts, strategies=["direct", "pooled"], blend="average")
    forecaster, _ = fit(marts, marts.warehouse.cutoff)
    found = as_frame(marts, forecaster.forecast(marts, marts.warehouse.cutoff))
    keys = [key for (key,) in marts.warehouse.rows("select series_key from series")]
    assert set(forecaster.strategies["direct"].models) == {2, 9}
    assert sorted(found.index) == sorted((key, horizon) for key in keys for horizon in (2, 9))
    assert (found >= 0).all(axis=None)
    assert np.allclose(np.log1p(found.units), np.log1p(found[["direct", "pooled"]]).mean(axis=1))


def test_saved_models_give_the_same_forecasts_and_orders(dmc_marts, tmp_path):
    marts = with_settings(dmc_marts, strategies=["pooled", "recursive", "total"], two_stage=True, rounds=6)
    forecaster, _ = fit(marts, marts.warehouse.cutoff)
    save_forecaster(forecaster, tmp_path / "models")
    fresh, reloaded = (
        each.forecast(marts, marts.warehouse.cutoff) for each in (forecaster, load_forecaster(tmp_path / "models"))
    )
    assert forecaster.strategies["pooled"].models[0].gate
    pd.testing.assert_frame_equal(as_frame(marts, fresh), as_frame(marts, reloaded), check_exact=True)
    assert np.array_equal(fresh.orders.demand_to_cover, reloaded.orders.demand_to_cover)


@pytest.fixture(scope="module")
def fitted_on(favorita_build):
    """Fits one model to given labels. Its only useful guess is one number, which the loss decides."""
    with favorita_build.marts() as marts:
        rows = marts.training_rows(range(1, 9), marts.warehouse.cutoff)
    rng = np.random.default_rng(0)
    rows = replace(rows, features=rng.integers(0, 2, (len(rows), 1)).astype(np.float32), weight=np.ones(len(rows)))
    features = [next(feature for feature in marts.features if feature.type == "number")]
    plain = marts.settings.changed(
        target_transform="none", anchor=False, two_stage=False, rounds=150, patience=0, lightgbm={}
    )

    def fitted(pattern, unit_values=(1,), **changes):
        labelled = replace(
            rows, actual=np.resize(pattern, len(rows)).astype(float), unit_value=np.resize(unit_values, len(rows))
        )
        _, model = fit_model(labelled, features, plain.changed(**changes), int(np.median(rows.origin)))
        return model.predict(labelled, features).mean()

    return fitted


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"objective": "l2"}, 5),
        ({"objective": "poisson"}, 5),
        ({"objective": "tweedie"}, 5),
        ({"objective": "l2", "two_stage": True}, 5),
        ({"objective": "quantile", "quantile": 0.6}, 4),
        ({"objective": "quantile", "quantile": 0.9}, 16),
        # The expectile e of 0, 0, 4 and 16: 0.75 * (16 - e) = 0.25 * (3 * e - 4).
        ({"objective": "asymmetric", "asymmetry": 0.75}, 26 / 3),
        ({"objective": "l2", "target_transform": "sqrt"}, 1.5**2),
        ({"objective": "l2", "target_transform": "sqrt", "two_stage": True}, (3 / 2) ** 2),
        ({"objective": "l2", "unit_values": [1, 1, 1, 25], "value_weight": 0.5}, (4 + 5 * 16) / 8),
    ],
    ids=str,
)
def test_each_loss_finds_its_own_centre(fitted_on, changes, expected):
    assert fitted_on([0, 0, 4, 16], **changes) == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("objective", ["l2", "poisson", "tweedie", "quantile", "asymmetric"])
def test_demand_that_is_always_zero_is_forecast_as_zero(fitted_on, objective):
    assert fitted_on([0], objective=objective, rounds=3) == 0


def test_the_multiplier_scales_every_forecast(marts):
    assert np.allclose(forecast_of(marts, multiplier=1.5).units, 1.5 * forecast_of(marts).units)


def test_the_total_strategy_spreads_its_total_evenly(dmc_marts):
    forecast = forecast_of(dmc_marts, strategies=["total"])
    by_series = forecast.units.reshape(40, 14)
    totals = forecast_of(dmc_marts, strategies=["pooled"]).units.reshape(40, 14).sum(axis=1)
    assert np.allclose(by_series, by_series[:, :1])
    assert by_series.sum() == pytest.approx(totals.sum(), rel=0.5)


def test_a_gap_ages_the_model_and_not_its_features(marts):
    (origin,) = fold_origins(marts, 1)
    (aged,), (fresh,) = (backtest(marts, [origin], gap) for gap in (10, 0))
    assert np.array_equal(aged.rows.key, fresh.rows.key)
    assert not np.allclose(aged.units, fresh.units)
    assert marts.training_rows(range(1, 17), origin - 10).period.max() == origin - 10
    with pytest.raises(ShelfcastError, match="smaller --gap"):
        next(backtest(marts, [origin], gap=500))
    with pytest.raises(ShelfcastError, match="too little history for 9 folds"):
        fold_origins(marts, 9)


@pytest.mark.parametrize("order_model", [{}, {"objective": "quantile"}], ids=["on paths", "modelled"])
def test_orders_rise_with_the_service_level_and_follow_from_costs(dmc_marts, order_model):
    def ordered(**changes):
        return forecast_of(dmc_marts, order_model=order_model, **changes).orders.demand_to_cover

    low, high = ordered(service_level=0.5), ordered(service_level=0.9)
    assert high.sum() > 1.2 * low.sum() > 0
    assert np.array_equal(ordered(underage_cost=9, overage_cost=1), high)


@pytest.mark.parametrize(("order_model", "is_noted"), [({"rounds": 3}, True), ({"objective": "quantile"}, False)])
def test_an_order_model_says_when_it_cannot_be_robust(dmc_marts, order_model, is_noted):
    marts = with_settings(dmc_marts, objective="robust", strategies=["pooled"], rounds=3, order_model=order_model)
    forecaster, _ = fit(marts, marts.warehouse.cutoff)
    assert any("cannot use the objective robust" in note for note in forecaster.ordering.notes(marts)) is is_noted


def test_stock_on_hand_is_taken_off_the_order(dmc2020_build, tmp_path):
    with dmc2020_build.copy_to(tmp_path).marts() as marts:
        marts.warehouse.connection.execute("update series set stock = 2.5; update order_terms set stock = 2.5")
        marts = with_settings(marts, service_level=0.8)
        forecaster, _ = fit(marts, marts.warehouse.cutoff)
        forecast = forecaster.forecast(marts, marts.warehouse.cutoff)
        orders = forecaster.ordering.tables(marts, forecast.estimate, forecast.units, forecast.orders)["orders"]
    orders = orders.to_pandas()
    assert orders.order_quantity.max() > 0
    assert list(orders.order_quantity) == [max(0, wanted - 2) for wanted in orders.demand_to_cover]
