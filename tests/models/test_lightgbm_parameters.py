"""What a user puts in the setting `lightgbm` has an effect, or a warning says that it has none."""

import numpy as np
import pytest
import yaml

from builds.in_process import with_settings
from train.build.dbt import as_yaml
from train.errors import ShelfcastError, explained
from train.models.parameter_names import with_main_names
from train.models.plain.booster import fit_model
from train.models.trees import lgb


@pytest.fixture
def marts(favorita_build):
    with favorita_build.marts() as marts:
        yield with_settings(marts, two_stage=False, rounds=10, patience=0, lightgbm={})


def as_given(marts, **parameters):
    defaults = {"learning_rate": 0.05}
    return with_main_names(marts.settings.changed(lightgbm=defaults | parameters, given={"lightgbm": parameters}))


def fitted(marts, settings):
    cutoff = marts.warehouse.cutoff
    rows = marts.training_rows([1], cutoff)
    early, final = fit_model(rows, marts.features, settings, cutoff - 21)
    return early.booster, final.booster, final.predict(rows, marts.features)


def test_an_alias_wins_over_our_default(marts):
    settings, warnings = as_given(marts, eta="1e-2", max_leaves=3, n_estimators=4, force_row_wise=True)
    _, booster, _ = fitted(marts, settings)
    assert (booster.params["learning_rate"], booster.params["num_leaves"], booster.num_trees()) == (0.01, 3, 4)
    assert warnings == []


def test_a_parameter_without_effect_is_warned_of(marts):
    settings, warnings = as_given(marts, num_leafs=3, loss="huber")
    assert settings.lightgbm == {"learning_rate": 0.05}
    assert warnings == [
        'LightGBM has no parameter "num_leafs", so it has no effect. Did you mean "num_leaf"?',
        '"loss" has no effect in "lightgbm". Use the setting "objective".',
    ]


@pytest.mark.parametrize(
    "parameter",
    [
        *(
            "reg_sqrt: true",
            "ignore_column: 0,1",
            "blacklist: 0",
            "early_stopping_min_delta: 0.1",
            "linear_trees: true",
        ),
        *("metric: None", "metric: [l1, auc]", "metrics: rmsle", "boosting: rf", "boosting_type: random_forest"),
        *("num_class: 3", "cat_feature: [0]", "num_leaves: {a: 1}"),
        *("learning_rate: 0", "eta: fast", "shrinkage_rate: [0.1]", "learning_rate: .nan"),
        *("max_delta_step: .nan", "interaction_constraints: [[lag_1, lag_2]]", 'mc_method: a"b'),
    ],
)
def test_a_parameter_that_cannot_work_is_refused_by_name(marts, parameter):
    with pytest.raises(ShelfcastError, match=f'Remove "{parameter.partition(":")[0]}"'):
        as_given(with_settings(marts, patience=5), **yaml.safe_load(parameter))


@pytest.mark.parametrize(
    "parameter",
    ["num_iterations: 0", "n_estimators: '0'", "num_trees: false", "num_round: 2.5", "early_stopping: true"],
)
def test_a_count_that_cannot_work_is_refused_by_name(marts, parameter):
    with pytest.raises(ShelfcastError, match=f'"{parameter.partition(":")[0]}" in "lightgbm" takes a count'):
        as_given(marts, **yaml.safe_load(parameter))


def test_the_least_counts_train_one_tree(marts):
    settings, _ = as_given(marts, num_iterations=1, early_stopping_round=0)
    assert fitted(marts, settings)[1].num_trees() == 1


@pytest.mark.parametrize("objective", ["l2", "poisson", "asymmetric"])
@pytest.mark.parametrize(
    "parameter",
    [
        *("boosting: dart", "boosting: goss", "metric: mae", "reg_sqrt: false"),
        *("boost_from_average: false", "zero_as_missing: true", "tree_learner: data"),
    ],
)
def test_other_parameters_keep_the_forecast_at_its_level(marts, parameter, objective):
    marts = with_settings(marts, patience=5, objective=objective)
    plain, changed = (fitted(marts, as_given(marts, **own)[0])[2] for own in ({}, yaml.safe_load(parameter)))
    assert changed.mean() == pytest.approx(plain.mean(), rel=0.15)


@pytest.mark.parametrize("objective", ["l2", "poisson", "asymmetric"])
def test_quantized_gradients_keep_the_level_or_stop_with_a_way_out(marts, objective):
    marts = with_settings(marts, patience=5, objective=objective)
    plain = fitted(marts, as_given(marts)[0])[2]
    try:
        quantized = fitted(marts, as_given(marts, use_quantized_grad=True)[0])[2]
    except lgb.basic.LightGBMError as error:
        # On some rows, LightGBM's own check of a split fails.
        message = explained(error).message
        assert "best_split_info" in message and 'Check the setting "lightgbm"' in message
    else:
        assert quantized.mean() == pytest.approx(plain.mean(), rel=0.15)


def test_a_bagging_fraction_alone_changes_the_model(marts):
    plain, bagged = (fitted(marts, as_given(marts, **own)[0])[2] for own in ({}, {"bagging_fraction": 0.5}))
    assert not np.allclose(plain, bagged)


def test_tweedie_at_a_power_of_one_does_not_stop_after_one_round(marts):
    early, *_ = fitted(marts, marts.settings.changed(objective="tweedie", tweedie_power=1.0, patience=5, anchor=False))
    assert early.current_iteration() > 1


def test_settings_reach_dbt_as_they_are():
    settings = {"underage_cost": 0.00005, "cutoff": "2024-06-30", "holidays": "NO", "series": ["Größe: 1"]}
    assert yaml.safe_load(as_yaml(settings)) == settings
