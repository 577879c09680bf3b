import sys
from dataclasses import fields, replace

import numpy as np
import pytest

from builds.editing import multiply_demand_after, published, set_trainer_settings
from builds.tuned import changed
from train.errors import ShelfcastError
from train.explaining.selection import Selection
from train.jobs.explain import run_explanation
from train.jobs.forecast import run_forecast
from train.models.marts import Feature
from train.models.rows import Rows
from train.models.split import Split, holdout_origins
from train.models.stack.dense import COMPONENTS, DenseEncoder
from train.models.stack.dense_learners import DENSE_LEARNERS
from train.models.stack.first_level import FirstLevel
from train.models.stack.stack import Stack


def feature(name, categories=()):
    return Feature(name, "test", "category" if categories else "number", "all", name, True, list(categories))


@pytest.mark.slow
def test_a_saved_stack_gives_the_published_forecasts_again(workspace):
    set_trainer_settings(workspace, strategies=["stack"], lean_on_baselines=False)
    run, _ = run_forecast(workspace, None)
    scores = published(workspace, "holdout_scores").query("slice == 'all'").set_index("model").rmse
    assert scores["shelfcast"] < min(scores["moving_average"], scores["seasonal_naive"])
    assert {path.suffix for path in run.models.rglob("*.*")} == {".json", ".txt", ".npz", ".parquet"}
    assert {"lightgbm", "xgboost", *DENSE_LEARNERS} <= set(published(workspace, "feature_importance").feature)
    # This loads the models, and refuses unless they give what was published.
    _, parts = run_explanation(workspace, Selection({}, None, 3, None))
    assert "rest of stack" in parts["part"].to_pylist()


@pytest.mark.slow
def test_no_level_learns_from_the_periods_that_it_is_scored_on(workspace, marts):
    marts, cutoff = changed(marts, objective="poisson", horizons=[1, 9], cover=1), marts.warehouse.cutoff
    split = Split(holdout_origins(marts, cutoff)[0], cutoff)
    rows = marts.sorted_rows(f"origin = {split.holdout_origin}")

    def forecasts():
        return [stack.predictor(marts, [split.holdout_origin], None)(rows) for stack in Stack.fit(marts, split)]

    early, final = forecasts()
    multiply_demand_after(workspace, split.holdout_origin, 9)
    spoilt_early, spoilt_final = forecasts()
    assert np.array_equal(early, spoilt_early)
    assert spoilt_final.sum() > 1.5 * final.sum()


def test_every_learner_serves_slow_and_fast_sellers_alike(marts):
    random, count = np.random.default_rng(0), 4000
    level, promo = random.choice([0.5, 5000.0], count), random.integers(0, 2, count)
    mean = level * (1 + promo)
    rows = Rows(**{part.name: np.ones(count, int) for part in fields(Rows)})
    columns = np.column_stack([promo, level]).astype(np.float32)
    rows = replace(rows, level=level, actual=random.poisson(mean).astype(float), features=columns)
    features = [feature("promo"), feature("level")]
    first_level = FirstLevel.fit(rows, features, marts.settings.changed(objective="poisson", rounds=200), stop_origin=2)
    for name, units in first_level.predict(rows, features).items():
        for expected in np.unique(mean):
            assert units[mean == expected].mean() == pytest.approx(expected, rel=0.3), name


@pytest.mark.filterwarnings("ignore:Stochastic Optimizer")
@pytest.mark.parametrize("kind", DENSE_LEARNERS.values())
def test_arrays_predict_what_scikit_learn_does(kind):
    inputs = np.random.default_rng(0).normal(size=(400, 8)).astype(np.float32)
    estimator = kind.estimator(300, 0).fit(inputs[:300], inputs[:300, 0] * inputs[:300, 1] + inputs[:300, 2])
    assert kind.of(estimator).predict(inputs) == pytest.approx(estimator.predict(inputs), abs=1e-5)


def test_dense_input_is_narrow_and_has_no_holes():
    random = np.random.default_rng(0)
    columns = np.column_stack([random.integers(0, 50, 500), random.normal(size=500), np.full(500, np.nan)])
    columns[::5, 1] = np.nan
    encoder = DenseEncoder.fit(columns, [feature("item", map(str, range(50))), feature("some"), feature("none")], 0)
    encoded = encoder.encode(np.array([[np.nan, np.nan, 7], [3, np.inf, np.nan], [4, np.inf, np.nan]]))
    assert encoded.shape == (3, 2 + 1 + COMPONENTS)
    assert list(encoded[0]) == [0, 0, 1, *[0] * COMPONENTS]
    assert np.isfinite(encoded).all()
    assert (encoded[1] != encoded[2]).any()


def test_too_short_a_history_is_refused(marts):
    (first,) = marts.warehouse.rows("select min(origin) from origins")[0]
    with pytest.raises(ShelfcastError, match="too little history"):
        Stack.fit(marts, Split(first + 7, first + 14))


def test_a_missing_library_names_the_extra(marts, monkeypatch):
    monkeypatch.setitem(sys.modules, "xgboost", None)
    with pytest.raises(ShelfcastError, match=r'pip install "\.\[stack\]"'):
        Stack.fit(marts, Split(0, 0))
