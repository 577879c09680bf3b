"""A row's mean, its quantiles and its paths describe one distribution, whatever else is in the catalogue."""

from dataclasses import fields, replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import nbinom

from train.models.default.departures import Examples
from train.models.default.method import FOLDS, tree_parameters
from train.models.default.spread_fitting import fit_spread
from train.models.distribution import SLICES, Estimate
from train.models.marts import Feature
from train.models.plain.intervals import calibrate
from train.models.rows import Rows
from train.ordering.demand_paths import LEVELS, DemandModel, Sample
from train.ordering.planned import Planned
from train.ordering.planning import FEWEST_PATHS, MOST_PATHS

PERIODS, IDLE_LEVEL = 60, 0.05
QUANTILES = [0.1, 0.5, 0.9, 0.99]
SETTINGS = SimpleNamespace(target_transform="none", metric="rmse", cycle=1, quantiles=QUANTILES, seed=0, lightgbm={})
FEATURES = [Feature(name, "steadiness", "number", "all", "", False) for name in ("level", "zero_share")]
# Each kind's number of series, and the range of their means.
KINDS = {
    "huge": (3, 1e4, 1e6),
    "usual": (30, 3, 100),
    "tiny": (30, 0.03, 0.5),
    "dead": (20, 0, 0),
    "new": (2, 10, 10),
    "revived": (2, 0, 0),
}
each_catalogue = pytest.mark.parametrize("seed", range(3))
each_method = pytest.mark.parametrize("method", ["default", "plain"])


def catalogue(seed, surprise):
    """Rows whose baseline is their true mean, until the new and the revived series sell `surprise` a period."""
    random = np.random.default_rng(seed)
    kind = np.repeat([name for name, (count, *_) in KINDS.items() for _ in range(count)], PERIODS)
    mean = np.concatenate([random.uniform(low, high, count) for count, low, high in KINDS.values()]).repeat(PERIODS)
    series, period = np.divmod(np.arange(len(kind)), PERIODS)
    actual = random.poisson(mean * random.gamma(10, 1 / 10, len(kind))).astype(float)
    if surprise:
        actual[np.isin(kind, ["new", "revived"]) & (period >= PERIODS * 2 // 3)] = surprise
    level, zero_share, horizon = np.where(mean > 0, mean, IDLE_LEVEL), np.exp(-mean), period % 6 + 1
    columns = {field.name: np.ones(len(kind)) for field in fields(Rows)}
    columns |= {"series_id": series, "origin": period - horizon, "horizon": horizon, "actual": actual}
    columns |= {
        "level": level,
        "baseline": mean,
        "zero_share": zero_share,
        "noise": np.sqrt(0.1 + 1 / level).clip(0, 2),
    }
    return kind, Rows(**columns | {"features": np.column_stack([level, zero_share]).astype(np.float32)})


@cache
def fitted(method, seed, surprise=5000):
    """Each row's kind, the distribution, and its estimate of the same rows."""
    kind, rows = catalogue(seed, surprise)
    if method == "default":
        parameters = tree_parameters(SETTINGS, len(rows), len(rows))
        fold = rows.period // 4 % FOLDS
        examples = Examples(rows.features, FEATURES, None, len(rows), fold, parameters, 0, 0, None)
        centre, distribution = rows.baseline, fit_spread(rows, examples, rows.baseline, SETTINGS)
    else:
        # Plain boosting starts from the level, and so never forecasts exactly nothing.
        centre = rows.level
        distribution = calibrate(rows.actual, centre, rows.horizon, rows.series_id, QUANTILES, is_mean=True)
    return kind, distribution, Estimate(rows, {}, centre, distribution.error_size(rows, FEATURES, centre), 1.0)


def paths_of(distribution, estimate, holdout, count=MOST_PATHS):
    """By row and path."""
    model = DemandModel(correlation=0.2, persistence=1.0)
    outlook = Planned(model, distribution.with_levels(LEVELS, holdout)).outlook(estimate)
    return outlook.paths(
        np.arange(len(estimate.rows))[None], Sample.of(model.scores(1, count)), distribution.are_whole
    )[0]


def some_rows(estimate):
    return estimate[np.arange(0, len(estimate.rows), 7)]


@each_method
@each_catalogue
def test_the_quantiles_average_to_the_mean(method, seed):
    _, distribution, holdout = fitted(method, seed)
    estimate = some_rows(holdout)
    mean, _ = distribution.published(estimate)
    quantiles = distribution.with_levels(SLICES.tolist(), holdout).at_levels(estimate)
    assert (np.diff(quantiles, axis=1, prepend=0) >= 0).all()
    assert quantiles.mean(axis=1) == pytest.approx(mean, rel=0.05, abs=IDLE_LEVEL)


@each_method
@each_catalogue
@pytest.mark.parametrize("count", [FEWEST_PATHS, MOST_PATHS])
def test_paths_in_whole_units_have_the_published_mean_and_quantiles(method, seed, count):
    _, distribution, holdout = fitted(method, seed)
    estimate = replace(some_rows(holdout), multiplier=1.5)
    mean, quantiles = distribution.published(estimate)
    paths = paths_of(distribution, estimate, holdout, count)
    assert (paths % 1 == 0).all()
    assert paths.mean(axis=1) == pytest.approx(mean, rel=0.005, abs=0.01 + 3 / count)
    for level in (0.1, 0.5, 0.9):
        assert np.quantile(paths, level, axis=1) == pytest.approx(quantiles[level], rel=0.1, abs=1.5)


@each_method
@each_catalogue
def test_dead_series_stay_near_zero_beside_revived_ones(method, seed):
    kind, distribution, holdout = fitted(method, seed)
    dead = some_rows(holdout[kind == "dead"])
    mean, quantiles = distribution.published(dead)
    assert mean.max() <= IDLE_LEVEL
    assert not quantiles[0.9].any()
    assert np.quantile(paths_of(distribution, dead, holdout), 0.9, axis=1).max() == 0


@each_method
@each_catalogue
@pytest.mark.parametrize("others", ["huge", "usual", "tiny"])
def test_a_launch_or_a_revival_sets_neither_the_mean_nor_the_tail_of_other_series(method, seed, others):
    def totals(surprise):
        kind, distribution, estimate = fitted(method, seed, surprise)
        mean, quantiles = distribution.published(estimate[kind == others])
        return mean.sum(), quantiles[0.5].sum() + 1, quantiles[0.9].sum(), quantiles[0.99].sum()

    assert np.divide(totals(5000), totals(0)) == pytest.approx([1] * 4, abs=0.25)


def test_stored_errors_that_disagree_with_their_mean_give_way_to_it():
    _, spread, estimate = fitted("default", 0)
    stored = replace(spread, errors=(np.array(spread.errors) + 50).tolist())
    assert stored.at_levels(estimate) == pytest.approx(spread.at_levels(estimate), abs=1e-6)

    mean, quantiles = replace(stored, mean_errors=[-1e6] * len(stored.errors)).published(estimate)
    assert not mean.any()
    assert not quantiles[0.99].any()


def test_a_forecast_that_is_no_mean_stays_and_the_paths_follow_the_quantiles():
    _, rows = catalogue(0, surprise=0)
    low = 0.5 * rows.level
    calibration = calibrate(rows.actual, low, rows.horizon, rows.series_id, QUANTILES)
    holdout = Estimate(rows, {}, low, calibration.width(rows.horizon), 1.0)
    usual = some_rows(holdout[(rows.baseline > 10) & (rows.baseline < 100)])
    assert calibration.published(usual)[0] == pytest.approx(usual.centre)
    assert paths_of(calibration, usual, holdout).mean() == pytest.approx(usual.rows.baseline.mean(), rel=0.05)


@each_catalogue
def test_slow_sellers_last_as_often_as_their_paths_claim(seed):
    kind, distribution, holdout = fitted("default", seed)
    slow = some_rows(holdout[kind == "tiny"])
    paths, mean = paths_of(distribution, slow, holdout), slow.rows.baseline
    # Their demand is Poisson around a mean that varies as a gamma of shape 10.
    for units in (0, 1, 2):
        true_risk = nbinom.sf(units, 10, 10 / (10 + mean)).mean()
        assert np.mean(paths > units) == pytest.approx(true_risk, rel=0.2, abs=0.006)
