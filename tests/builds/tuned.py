from dataclasses import replace

import pytest

from running import as_flags, train
from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.models.marts import Marts

SMALL = {
    "horizon": 9,
    "features": ["attributes", "rolling", "same_weekday", "promo_window"],
    "max_origins": 10,
    "strategies": ["pooled"],
    "rounds": 20,
    "lightgbm": {"lambda_l2": 2},
    "underage_cost": 1,
    "overage_cost": 0.5,
    "order_model": {"objective": "quantile"},
}
SEARCH = ["--search", "lightgbm.learning_rate=0.1..0.4", "--search", "anchor=[true]"]


@pytest.fixture(scope="session")
def tuned(tmp_path_factory):
    """The one build that these tests share, made by a short search on the sample."""
    return train("tune", *as_flags(**SMALL), *SEARCH, "--trials", 3, out=tmp_path_factory.mktemp("tuned"))


@pytest.fixture
def workspace(tuned, tmp_path):
    """A copy to write in."""
    return Workspace.here(tuned.copy_to(tmp_path / "out").out)


@pytest.fixture
def marts(workspace):
    with open_warehouse(workspace) as warehouse:
        yield Marts.of(warehouse)


def changed(marts, **settings):
    return replace(marts, settings=marts.settings.changed(**settings))
