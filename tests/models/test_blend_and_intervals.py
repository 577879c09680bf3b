"""The steps after the models, on made-up errors whose distribution is known."""

from dataclasses import replace

import numpy as np
import pytest

from train.models.distribution import quantile_name
from train.models.plain.blend import learn_blend
from train.models.plain.intervals import calibrate
from train.models.rows import Rows

LEVELS = [0.1, 0.5, 0.9]


def demand(seed, size=20_000, scale=1.0):
    """Counts, their true means and their horizons. The level drifts further with the horizon."""
    rng = np.random.default_rng(seed)
    mean, horizon = scale * rng.lognormal(0, 0.7, size), rng.integers(1, 15, size)
    drift = 0.1 * np.sqrt(horizon)
    return rng.poisson(mean * rng.lognormal(-(drift**2) / 2, drift)).astype(float), mean, horizon


def calibrated(actual, mean, horizon, levels):
    return calibrate(actual, mean, horizon, np.arange(len(actual)), levels, is_mean=True)


def test_intervals_cover_new_demand_at_every_horizon_and_widen():
    calibration = calibrated(*demand(0, scale=50), LEVELS)
    actual, mean, horizon = demand(1, scale=50)
    low, median, high = calibration.quantiles(mean, horizon).values()
    for chosen in (horizon <= 3, horizon >= 12):
        assert np.mean(((low <= actual) & (actual <= high))[chosen]) == pytest.approx(0.8, abs=0.04)
    assert np.mean(actual <= median) == pytest.approx(0.5, abs=0.02)
    low, _, high = calibration.quantiles(np.full(14, 50.0), np.arange(1, 15)).values()
    assert (np.diff(high - low) > 0).all()


def test_slow_sellers_get_a_lower_quantile_of_zero_and_an_upper_one_that_holds():
    actual, mean, horizon = demand(1, scale=0.3)
    low, _, high = calibrated(*demand(0, scale=0.3), LEVELS).quantiles(mean, horizon).values()
    assert (low[mean < 1] == 0).all()
    assert np.mean(actual <= high) >= 0.88


@pytest.mark.parametrize("size", [1, 5, 400])
@pytest.mark.parametrize("scale", [0, 0.01, 1, 1000])
def test_quantiles_never_cross_or_go_negative(size, scale):
    calibration = calibrated(*demand(size, size, scale), [0.975, 0.02, *LEVELS])
    forecast = np.array([0, 1e-12, 0.2, 3, 1e6] * 20)
    quantiles = calibration.quantiles(forecast, np.arange(1, 101))
    ordered = np.array([np.zeros(100), *(quantiles[level] for level in sorted(quantiles))])
    assert np.isfinite(ordered).all()
    assert (np.diff(ordered, axis=0) >= 0).all()
    assert not ordered[:, forecast == 0].any()


def test_quantile_names():
    assert [quantile_name(level) for level in (0.07, 0.5, 0.975)] == ["p7", "p50", "p97_5"]


@pytest.fixture
def settings(favorita_build):
    with favorita_build.marts() as marts:
        return marts.settings.changed(target_transform="none", metric="rmse", blend="average", lean_on_baselines=True)


@pytest.fixture
def holdout():
    actual, mean, horizon = demand(0, scale=50)
    ones, poor = np.ones(len(actual)), np.full(len(actual), 500.0)
    return Rows(
        np.arange(len(actual)), 0 * horizon, horizon, actual, ones, ones, mean, ones, poor, poor, mean, *[ones] * 3
    )


def noisy(holdout, deviation):
    return holdout.actual + np.random.default_rng(deviation).normal(0, deviation, len(holdout))


def test_a_learnt_blend_weighs_by_inverse_variance(holdout, settings):
    parts = {"direct": noisy(holdout, 1), "pooled": noisy(holdout, 2)}
    assert learn_blend(holdout, parts, settings).weights == {"direct": 0.5, "pooled": 0.5}
    learnt = learn_blend(holdout, parts, settings.changed(blend="learnt"))
    assert learnt.weights == pytest.approx({"direct": 0.8, "pooled": 0.2}, abs=0.02)


def test_a_baseline_that_beats_the_models_joins_the_blend(holdout, settings):
    holdout, parts = replace(holdout, moving_average=noisy(holdout, 1)), {"pooled": noisy(holdout, 3)}
    assert learn_blend(holdout, parts, settings).weights["moving_average"] == pytest.approx(0.9, abs=0.02)
    assert learn_blend(holdout, parts, settings.changed(lean_on_baselines=False)).weights == {"pooled": 1}


def test_forecasts_from_a_log_scale_add_up_unless_the_metric_is_on_that_scale(holdout, settings):
    parts, settings = {"pooled": 0.8 * holdout.level}, settings.changed(target_transform="log1p")
    assert learn_blend(holdout, parts, settings).combine(holdout, parts).sum() == pytest.approx(holdout.actual.sum())
    assert np.allclose(
        learn_blend(holdout, parts, settings.changed(metric="rmsle")).combine(holdout, parts), parts["pooled"]
    )
