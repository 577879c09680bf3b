"""What `predict` accepts after an upgrade, tried on edited records of one run."""

from copy import deepcopy
from dataclasses import replace

import pytest

from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.errors import ModelsOutdated
from train.jobs.saved_models import matching_forecaster
from train.models.marts import Marts
from train.store.runs import live_run


@pytest.fixture
def attempt(sample_run):
    """Matches the sample's models to its marts, as if they had been trained when one model's SQL was another."""
    workspace = Workspace.here(sample_run.out)

    def matched(name, package="shelfcast", editions_ago=1, **changed):
        trained, run = deepcopy(live_run(workspace)), deepcopy(live_run(workspace))
        trained.settings["sql_edition"] -= editions_ago
        trained.feature_sql[name], run.feature_sql[name] = "before", "after"
        run.settings |= changed | {"given": run.settings["given"] | changed}
        with open_warehouse(workspace) as warehouse:
            model = replace(warehouse.models["features_lags"], name=name, id=f"model.{package}.{name}")
            warehouse.models[name] = model
            return matching_forecaster(trained, run, Marts.of(warehouse))

    return matched


@pytest.mark.parametrize("name", ["features_lags", "history", "target_features"])
def test_only_an_upgrade_may_reword_our_own_models(attempt, name):
    assert "lag_1" in [feature.name for feature in attempt(name).features]
    with pytest.raises(ModelsOutdated, match=f"the SQL differs in: {name}"):
        attempt(name, editions_ago=0)


@pytest.mark.parametrize(
    ("name", "package"), [("features_mine", "shelfcast"), ("features_mine", "shop"), ("features_lags", "shop")]
)
def test_an_upgrade_does_not_excuse_an_edit_to_a_users_family(attempt, name, package):
    with pytest.raises(ModelsOutdated, match=f"the SQL differs in: {name}"):
        attempt(name, package)


def test_an_upgrade_does_not_excuse_a_setting_that_shows_only_in_the_sql(attempt):
    with pytest.raises(ModelsOutdated, match='"memory" was 364 and is now 100'):
        attempt("history", memory=100)
