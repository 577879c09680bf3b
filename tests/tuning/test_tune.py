import json
import sys

import numpy as np
import pytest
import yaml

from builds.editing import multiply_demand_after, published, set_trainer_settings
from builds.tuned import SEARCH, changed
from running import train
from train.errors import ShelfcastError
from train.jobs.forecast import run_forecast
from train.jobs.tune import Search, in_words, run_tuning
from train.models.kept_marts import KeptMarts
from train.scoring.backtest import fold_origins
from train.tuning.folds import Folds
from train.tuning.parameters import with_parameters
from train.tuning.space import Range, choose_space, parse_space
from train.tuning.study import Study, Trial
from train.tuning.tuned_file import tuned_file


def tune(workspace, *assignments, grid=False, folds=None, trials=None, minutes=10):
    space = parse_space(list(assignments or SEARCH[1::2]), grid)
    run, *_ = run_tuning(workspace, None, Search(space, grid, folds, trials, minutes))
    return published(workspace, "tuning_trials"), "\n".join(run.notes)


def edit_tuned(workspace, **changes):
    path = tuned_file(workspace)
    path.write_text(yaml.safe_dump(yaml.safe_load(path.read_text()) | changes))


def test_the_defaults_come_first_and_the_best_trial_is_saved(tuned):
    trials, result = tuned.published("tuning_trials"), tuned.published("tuning_result")
    assert list(trials.trial) == [0, 1, 2]
    assert trials.parameters[0] == "{}"
    assert trials.value.nunique() == 3
    (best,) = trials[trials.is_best].itertuples()
    assert best.value == trials.value.min()
    assert list(result.search_score) == [trials.value[0], best.value]
    saved = json.loads(best.parameters) if result.unseen_score[1] < result.unseen_score[0] else {}
    assert yaml.safe_load((tuned.out / "tuned_settings.yml").read_text())["settings"] == saved


@pytest.mark.parametrize(("unseen_factor", "saved"), [(0.1, {"multiplier": 0.5}), (200, {})])
def test_a_winner_is_saved_only_if_it_wins_on_the_unseen_fold(workspace, marts, unseen_factor, saved):
    """Demand falls to a tenth in each fold, which favours a low multiplier, unless it leaps in the unseen one."""
    searched, unseen = fold_origins(marts, 2)
    multiply_demand_after(workspace, searched, 0.1)
    multiply_demand_after(workspace, unseen, unseen_factor)
    trials, notes = tune(workspace, "multiplier=[0.5]", grid=True, folds=1)
    assert list(trials.is_best) == [False, True]
    assert yaml.safe_load(tuned_file(workspace).read_text())["settings"] == saved
    assert ("runs keep the defaults" in notes) == (not saved)


def test_the_search_sees_no_label_of_the_unseen_fold(tuned, workspace, marts):
    multiply_demand_after(workspace, fold_origins(marts, 1)[0], 3)
    trials, notes = tune(workspace, trials=3)
    assert "Resuming" not in notes, "other data must start another study"
    assert list(trials.value) == pytest.approx(list(tuned.published("tuning_trials").value))
    before, after = tuned.published("tuning_result"), published(workspace, "tuning_result")
    assert (after.unseen_score > 2 * before.unseen_score).all()


def test_a_search_resumes_even_from_a_torn_journal(tuned, workspace):
    (journal,) = (workspace.runs / "studies").iterdir()
    journal.write_text(journal.read_text() + '{"op_code": 4, "work')
    trials, notes = tune(workspace, trials=4)
    assert "Resuming the search after trial 2" in notes
    assert list(trials.seconds[:3]) == list(tuned.published("tuning_trials").seconds)
    assert len(trials) == 4


def test_a_spent_budget_stops_after_the_defaults(workspace):
    trials, notes = tune(workspace, "multiplier=[2]", folds=1, minutes=0)
    assert len(trials) == 1
    assert "time budget is spent" in notes
    assert "No gain" in notes
    assert yaml.safe_load(tuned_file(workspace).read_text())["settings"] == {}


def test_an_interrupted_grid_tries_every_point_once(tmp_path):
    def study():
        return Study(tmp_path / "study.jsonl", {"rounds": [1, 2], "anchor": [True, False]}, True, False, 0)

    def interrupt(parameters):
        raise KeyboardInterrupt

    first = study()
    for _ in range(2):
        first.try_next(len)
    with pytest.raises(KeyboardInterrupt):
        first.try_next(interrupt)
    second = study()
    while second.untried_points():
        second.try_next(len)
    assert [trial.state for trial in second.trials].count("interrupted") == 1
    points = sorted((trial.parameters["rounds"], trial.parameters["anchor"]) for trial in second.finished[1:])
    assert points == [(1, False), (1, True), (2, False), (2, True)]


def test_a_bayesian_search_closes_in_on_the_best_value(tmp_path):
    study = Study(tmp_path / "study.jsonl", {"value_weight": Range(0.0, 2.0)}, False, True, 0)
    trials = [study.try_next(lambda p: -abs(p.get("value_weight", 0) - 1.5)) for _ in range(30)]
    # Random draws would lie a median 0.5 away.
    assert np.median([-trial.value for trial in trials[15:]]) < 0.25


def test_profit_is_maximised_over_the_order_model(workspace):
    set_trainer_settings(workspace, metric="profit")
    trials, _ = tune(workspace, "order_model.quantile=[0.01,0.7]", grid=True, folds=1)
    assert trials.value[1] < trials.value[2]
    assert trials.value[trials.is_best].item() == trials.value.max()


def test_kept_rows_and_kept_forecasts_change_no_score(marts):
    marts, origins = changed(marts, metric="profit"), fold_origins(marts, 1)
    assert all(name.startswith("order_model.") for name in choose_space(marts.settings, {}, grid=False))
    parameters = {"order_model.lightgbm.num_leaves": 3}
    afresh = Folds(marts, origins).evaluate(parameters)
    kept = Folds(KeptMarts.around(marts), origins)
    assert kept.evaluate({}) != afresh
    marts.warehouse.connection.execute("drop view feature_rows")
    assert kept.evaluate(parameters) == afresh


def test_a_run_uses_the_tuned_settings_under_the_users_own(workspace):
    edit_tuned(workspace, settings={"lightgbm.num_leaves": 3, "lightgbm.lambda_l2": 50, "rounds": 1})
    done = train(out=workspace.out)
    assert f"Using tuned settings from {tuned_file(workspace)}: lightgbm.num_leaves=3." in done.stderr
    assert "win over the tuned lightgbm.lambda_l2, rounds" in done.stderr
    (model,) = workspace.runs.glob("*/models/pooled.txt")
    assert all(line in model.read_text() for line in ("[num_leaves: 3]", "[lambda_l2: 2]", "Tree=1"))


@pytest.mark.parametrize("change", ["source", "searched_until"])
def test_settings_of_another_source_or_from_the_future_are_not_used(workspace, change):
    saved = yaml.safe_load(tuned_file(workspace).read_text())
    other = {"source": saved["source"] | {"horizon": 3}, "searched_until": saved["searched_until"].replace(year=2099)}
    edit_tuned(workspace, settings={"multiplier": 2}, **{change: other[change]})
    run, _ = run_forecast(workspace, None)
    assert run.settings["multiplier"] == 1
    assert any(note.startswith("Not using") for note in run.notes)


def test_a_wrong_edit_is_refused(workspace):
    edit_tuned(workspace, settings={"num_leaves": 3})
    with pytest.raises(ShelfcastError, match=r'tuned_settings.yml: "num_leaves" .* "lightgbm.num_leaves"'):
        run_forecast(workspace, None)
    tuned_file(workspace).write_text("[")
    with pytest.raises(ShelfcastError, match="is damaged"):
        run_forecast(workspace, None)


def test_the_order_model_keeps_the_general_lightgbm_settings(marts):
    settings = with_parameters(marts.settings, {"order_model.lightgbm.num_leaves": 3})
    assert settings.order_model == {"objective": "quantile", "lightgbm": {"lambda_l2": 2, "num_leaves": 3}}
    assert settings.lightgbm == marts.settings.lightgbm == {"lambda_l2": 2}


def test_what_the_user_set_is_not_searched(marts):
    assert "lightgbm.lambda_l2" not in choose_space(marts.settings, {}, grid=False)
    for name, message in [("rounds", "both set and searched"), ("order_model.anchor", "does not change the metric")]:
        with pytest.raises(ShelfcastError, match=message):
            choose_space(marts.settings, {name: [1]}, grid=False)


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("rounds", "write NAME="),
        ("rounds=[", "write NAME="),
        ("rounds=9..2", "lower end first"),
        ("rounds=[1.5]", "whole numbers"),
        ("rounds=[true]", "whole numbers"),
        ("quantile=[nan]", "numbers from"),
        ("anchor=false..true", "range does not work"),
        ("horizon=[1,2]", "cannot be tuned"),
    ],
)
def test_a_bad_space_is_refused(assignment, message):
    with pytest.raises(ShelfcastError, match=message):
        parse_space([assignment], grid=False)


def test_exponents_are_numbers():
    assert parse_space(["lightgbm.lambda_l2=1e-3..10"], grid=False) == {"lightgbm.lambda_l2": Range(0.001, 10)}


def test_too_many_folds_are_refused(workspace):
    with pytest.raises(ShelfcastError, match="too little history to tune"):
        tune(workspace, folds=20)


@pytest.mark.parametrize(("metric", "gains"), [("rmse", False), ("profit", True)])
def test_no_gain_on_the_unseen_fold_is_said(metric, gains):
    verdict = in_words(metric, Trial(1, "complete", 1.0, {"rounds": 1}, 1.0), 1.0, 2.0, "2025-01-01")
    assert verdict.startswith("No gain") != gains


def test_a_missing_optuna_names_the_extra(workspace, monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(ShelfcastError, match=r'pip install "\.\[tune\]"'):
        tune(workspace)
