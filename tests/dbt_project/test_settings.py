"""Settings in, and resolved settings out."""

import json

import pytest

from builds.resolving import Refused, resolved
from importing import Shop, days, table
from running import dbt_build, train
from train.build.declared import bearing_on_errors, declared_settings
from train.settings import Settings

ROLES = {"source", "defines", "shapes", "trains", "model", "tunable", "order", "input", "detected", "aside"}


@pytest.mark.parametrize(
    ("given", "method", "presets", "expected"),
    [
        ({}, "default", ["default"], {"objective": "robust", "rounds": 100, "memory": 364, "cycle": 7}),
        ({"grain": "week"}, "default", ["default"], {"memory": 52, "calendar_parts": ["day"], "year": 52}),
        ({"grain": "fiscal", "periods_per_year": 13}, "default", ["default"], {"memory": 24, "year": 13}),
        ({"grain": "number"}, "default", ["default"], {"memory": 52, "year": None, "has_seasons": False}),
        ({"strategies": ["pooled"]}, "default", ["default"], {"objective": "robust"}),
        ({"strategies": ["direct"]}, "plain", ["plain"], {"objective": "poisson", "rounds": 300}),
        ({"anchor": False, "grain": "week"}, "plain", ["plain"], {"calendar_parts": ["month"]}),
        ({"blend": "learnt"}, "plain", ["plain"], {"has_baseline": False}),
        ({"objective": "tweedie"}, "plain", ["plain"], {"objective": "tweedie", "patience": 20}),
        ({"dataset": "favorita"}, "plain", ["plain", "log_scale", "log"], {"two_stage": True, "memory": 140}),
        ({"metric": "rmsle", "grain": "week"}, "plain", ["plain", "log_scale", "log"], {"memory": 52}),
        ({"dataset": "favorita", "objective": "l2"}, "plain", ["plain", "log_scale"], {"two_stage": False}),
        ({"metric": "rmsle", "objective": "robust"}, "default", ["default", "log_scale"], {"rounds": 100}),
        ({"metric": "rmsle", "objective": "poisson"}, "plain", ["plain"], {"target_transform": "none"}),
        ({"dataset": "favorita", "recipe": "classic"}, "plain", ["plain", "log_scale"], {"max_origins": 6}),
        ({"dataset": "bimbo"}, "plain", ["plain", "log_scale", "listed_log"], {"mean_windows": [2, 8]}),
        ({"dataset": "dmc2020"}, "default", ["default", "profit_features", "profit"], {"pooled_rows": 300_000}),
        ({"dataset": "dmc2020", "lead_time": 2}, "default", ["default", "profit_features"], {"order_model": {}}),
    ],
)
def test_the_method_and_its_presets_follow_from_the_settings(given, method, presets, expected):
    settings = resolved(**given)
    assert (settings["method"], settings["presets"]) == (method, presets)
    assert {name: settings[name] for name in expected} == expected


def test_one_key_of_a_mapping_keeps_the_others_of_every_layer():
    usual = resolved(dataset="favorita")["lightgbm"]
    changed = resolved({"lightgbm": {"max_bin": 15, "num_leaves": 7}}, dataset="favorita", lightgbm={"num_leaves": 31})
    assert usual["learning_rate"] == 0.05 and changed["lightgbm"] == usual | {"max_bin": 15, "num_leaves": 31}
    order_model = resolved(dataset="dmc2020", order_model={"quantile": 0.7})["order_model"]
    assert order_model == resolved(dataset="dmc2020")["order_model"] | {"objective": "quantile", "quantile": 0.7}
    nested = resolved({"order_model": {"lightgbm": {"max_bin": 15}}}, order_model={"lightgbm": {"num_leaves": 7}})
    assert nested["order_model"] == {"lightgbm": {"max_bin": 15, "num_leaves": 7}}


def test_an_empty_mapping_clears_the_earlier_one():
    assert resolved(dataset="dmc2020", order_model={})["order_model"] == {}


def test_each_value_records_the_layer_that_set_it():
    set_by = resolved({"seed": 1, "horizon": 5}, dataset="bimbo", recipe="report", horizon=3)["set_by"]
    assert [set_by.get(name) for name in ("returns", "shape_window", "rounds", "target_transform")] == [
        *(None, "grain", "preset plain", "preset log_scale")
    ]
    assert [set_by[name] for name in ("metric", "lags", "seed", "horizon")] == [
        *("data set", "recipe", "dbt_project.yml", "command line")
    ]


def test_shaping_a_family_adds_it():
    assert "rolling" not in resolved()["families"] and "rolling" in resolved(half_lives=[3])["families"]
    assert "shape" not in resolved(metric="rmsle")["families"]
    assert "shape" in resolved(metric="rmsle", shape_window=9)["families"]


def test_a_run_says_its_method_and_what_turned_a_preset_off(sample_run):
    assert "Method: default boosting from the baseline." in sample_run.stderr
    assert Settings.of(resolved(metric="rmsle")).method_note.endswith("the presets log_scale and log.")
    assert "turns off the preset" in Settings.of(resolved(metric="rmsle", objective="l2")).method_note


def test_tuning_a_setting_that_the_default_method_needs_calls_for_plain_boosting():
    settings = Settings.of(resolved())
    assert [settings.changed(**change).method for change in ({"rounds": 5}, {"anchor": False})] == ["default", "plain"]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"cover": 99}, 'setting "cover" reaches 99, past the horizon of 14'),
        ({"horizons": [3, 20], "delay": 2}, 'setting "horizons" reaches 20, past the horizon of 16'),
        ({"horizen": 3}, 'unknown setting "horizen". Did you mean "horizon"?'),
        ({"lags": 3}, 'setting "lags" must be a list'),
        ({"order_model": {"rounds": 0}}, 'setting "rounds" takes whole numbers from 1'),
        ({"objective": "robust", "two_stage": True}, "the objective robust needs"),
        ({"recipe": "classic"}, 'unknown recipe "classic"'),
    ],
)
def test_a_bad_setting_is_refused_by_name(given, message):
    with pytest.raises(Refused) as refusal:
        resolved(**given)
    assert message in str(refusal.value)


def test_every_setting_states_its_roles():
    assert {role for setting in declared_settings().values() for role in setting["roles"]} == ROLES


def test_dbt_resolves_the_same_settings(sample_run):
    built = {name: json.loads(value) for name, value in sample_run.query("select name, value from settings").to_numpy()}
    assert built == json.loads(json.dumps(resolved(**built["given"])))


@pytest.mark.slow
def test_dbt_refuses_a_bad_setting_before_it_builds(tmp_path):
    refused = dbt_build(tmp_path, "--select", "settings", cover=99, succeeds=False)
    assert 'setting "cover" reaches 99, past the horizon of 14' in refused.stdout


@pytest.mark.slow
def test_marts_of_two_settings_are_refused(sample_run, tmp_path):
    out = sample_run.copy_to(tmp_path).out
    dbt_build(out, "--select", "features_lags+", rounds=40, lags=[1, 5])
    message = train(out=out, succeeds=False).stderr
    assert "the marts mix two builds" in message and "Run `dbt build` without --select" in message


@pytest.mark.slow
def test_stock_is_read_as_of_the_cutoff_under_a_delay(tmp_path):
    rows = [(day, 10, 100 + n) for n, day in enumerate(days(60))]
    sales = Shop(tmp_path).file("sales.csv", table("date,units,stock", rows))
    built = dbt_build(tmp_path, "--select", "+series", sales=sales, stock="stock", delay=3)
    assert list(built.query("from series").stock) == [100 + 59 - 3]


@pytest.mark.slow
def test_an_order_model_of_the_users_leaves_the_training_rows_to_the_series(tmp_path):
    built = dbt_build(tmp_path, "--select", "+origins", cover=7, order_model={"objective": "quantile"})
    assert set(built.query("from origins").pooled_rows) == {60_000}


def test_a_backtest_stands_for_a_run_unless_a_setting_bears_on_the_errors():
    run = bearing_on_errors(resolved())
    assert bearing_on_errors(resolved(backtest_folds=3, scored_runs=5)) == run
    assert bearing_on_errors(resolved(rounds=7)) != run
