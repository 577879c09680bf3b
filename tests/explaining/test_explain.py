from dataclasses import replace

import numpy as np
import pytest

from builds.editing import execute, published, set_trainer_settings
from builds.tuned import changed
from running import train
from train.errors import ShelfcastError
from train.explaining.contributions import explainer, forecast_parts
from train.explaining.parts import Parts
from train.explaining.selection import Selection
from train.forecasting.forecaster import fit
from train.forecasting.saved import load_forecaster
from train.jobs.explain import OutOfStep, publish_parts, pulls, run_explanation
from train.jobs.forecast import run_forecast
from train.models.blend import Blend
from train.store.runs import live_run

BAGELS = Selection({"item": "bagel"}, None, 1, None)


@pytest.fixture
def live(workspace):
    run_forecast(workspace, None)
    return workspace


@pytest.mark.parametrize(
    "settings",
    [
        {"strategies": ["direct", "pooled"]},
        {"strategies": ["direct", "recursive", "total"], "rounds": 8},
        {"strategies": ["pooled", "total"], "two_stage": True, "anchor": False, "target_transform": "sqrt"},
        {"objective": "l2", "target_transform": "log1p", "anchor": False},
    ],
)
def test_the_parts_add_up_through_every_step(marts, settings):
    marts, origin = changed(marts, order_model={}, **settings), marts.warehouse.cutoff
    forecaster, _ = fit(marts, origin)
    weights = dict.fromkeys(forecaster.strategies, 0.7 / len(forecaster.strategies))
    blend = Blend(weights | {"seasonal_naive": 0.1, "moving_average": 0.2}, marts.settings.target_transform, 1.1)
    forecaster = replace(forecaster, blend=blend)
    forecast = forecaster.forecast(marts, origin)
    series = np.unique(forecast.rows.series_id)[::2]
    explainers = {name: explainer(s, marts, origin, series) for name, s in forecaster.strategies.items()}
    for horizon in (1, 9):
        rows = marts.sorted_rows(f"origin = {origin} and horizon = {horizon}")
        rows = rows[np.isin(rows.series_id, series)]
        expected = forecast.units[np.isin(forecast.rows.key, rows.key)]
        closed = np.arange(len(rows)) == expected.argmax()
        pull = pulls(marts, forecaster, series)(rows)
        parts = forecast_parts(forecaster, explainers, replace(rows, open_part=rows.open_part * ~closed), pull)
        assert parts.total == pytest.approx(expected * ~closed, abs=1e-5)
        assert parts.added["not on sale"][closed] == pytest.approx(-expected.max())
        assert parts.added["overall multiplier"][~closed] == pytest.approx(expected[~closed] / 11, abs=1e-5)


def test_a_change_is_shared_out_in_proportion():
    def one(base, **added):
        return Parts(np.array([base]), {name: np.array([part]) for name, part in added.items()})

    # From 10, one feature times 4 and another times a half.
    units = one(np.log(10), up=np.log(4), down=np.log(0.5)).through(np.exp)
    assert [units.base[0], units.added["up"][0], units.added["down"][0]] == pytest.approx([10, 20, -10])
    assert one(np.log(10), up=1.0, down=-1.0).through(np.exp).added["up"] == pytest.approx(10, rel=1e-4)
    assert one(2.0, size=2.0).times(one(0.5, chance=0.5)).added == {"size": 1.5, "chance": 1.5}


def test_every_published_forecast_is_the_sum_of_its_parts(live, marts):
    run_explanation(live, Selection({}, None, None, None))
    parts, forecasts = published(live, "explanations"), published(live, "forecasts")
    keys = ["store", "item", "target_period"]
    expected = forecasts.groupby(keys).forecast.sum()
    assert parts.groupby(keys).contribution.sum().to_dict() == pytest.approx(expected.to_dict(), abs=1e-9)
    assert set(parts.forecast_run_id) == set(forecasts.run_id)
    named = parts.merge(published(live, "feature_catalog"), left_on="main_feature", right_on="name")
    assert (named.part == named.family).all()
    assert (named.meaning_x == named.meaning_y).all()
    assert named.part.nunique() == 5

    # The job hands any remainder to the base, so the sums above would hold with wrong parts.
    # The base and each family must be the model's own.
    origin, forecaster = marts.warehouse.cutoff, load_forecaster(live_run(live).models)
    rows = marts.sorted_rows(f"origin = {origin} and horizon = 9")
    explainers = {name: explainer(each, marts, origin, rows.series_id) for name, each in forecaster.strategies.items()}
    own = forecast_parts(forecaster, explainers, rows)
    found = parts.query("horizon == 9").groupby("part").contribution
    assert sorted(found.get_group("base")) == pytest.approx(sorted(own.base), abs=1e-6)
    for family in set(named.part):
        added = sum(own.added[f.name].sum() for f in marts.features if f.family == family and f.name in own.added)
        assert found.sum()[family] == pytest.approx(added), family


def test_a_planned_promotion_gets_the_credit(marts):
    origin = marts.warehouse.cutoff
    forecaster, _ = fit(changed(marts, order_model={}), origin)
    rows = marts.sorted_rows(f"origin = {origin}")
    parts = explainer(forecaster.strategies["pooled"], marts, origin, rows.series_id)(rows)
    promoted = rows.features[:, [feature.name for feature in marts.features].index("promo")] == 1
    assert parts.added["promo"][promoted].min() > 0 >= parts.added["promo"][~promoted].max()


def test_explanations_gather_until_the_next_run(live):
    done = train("explain", "store=Harbour", "item=bagel", "--period", "2025-06-24", out=live.out)
    (forecast,) = set(published(live, "explanations").forecast)
    assert "Series Harbour | bagel, 2025-06-24" in done.stdout
    assert ["forecast", f"{forecast:.3f}"] in [line.split() for line in done.stdout.splitlines()]
    run_explanation(live, BAGELS)
    run_explanation(live, replace(BAGELS, top=1))
    assert (published(live, "explanations").part == "base").sum() == 1 + 3
    run_forecast(live, None)
    assert not (live.published / "explanations.parquet").exists()


def test_marts_that_have_moved_on_are_not_used(live):
    forecast = live_run(live)
    for sql, cause in [
        ("update origin_features set level = 2 * level", "other forecasts"),
        ("delete from feature_catalog where family = 'rolling'", "no feature"),
        ("update timeline set cutoff = cutoff - 7", "they end at 2025-06-15"),
    ]:
        execute(live, sql)
        with pytest.raises(OutOfStep, match=cause):
            publish_parts(live, forecast, forecast, BAGELS)
    set_trainer_settings(live, dataset="m5")
    with pytest.raises(OutOfStep, match='another "dataset"'):
        publish_parts(live, forecast, forecast, BAGELS)


def test_a_question_without_an_answer_says_what_there_is(workspace):
    with pytest.raises(ShelfcastError, match="no published forecasts"):
        run_explanation(workspace, BAGELS)
    run_forecast(workspace, None)
    with pytest.raises(ShelfcastError, match="Choose from: store, item"):
        run_explanation(workspace, replace(BAGELS, keys={"shop": "Harbour"}))
    with pytest.raises(ShelfcastError, match="from 2025-06-23 to 2025-07-01"):
        run_explanation(workspace, replace(BAGELS, period="yesterday"))
