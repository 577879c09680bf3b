"""The sample orders from its own stock, unless the user's settings or files do not go with that."""

from types import SimpleNamespace

import pytest

from builds.resolving import resolved
from running import ROOT
from train.build.workspace import Workspace
from train.jobs.saved_models import refresh_settings


@pytest.mark.parametrize(
    "flags",
    [
        {},
        {"horizon": 12},
        {"horizon": 28, "grain": "day", "metric": "rmsle"},
        {"data_dir": "copy", "sample_stock": True},
        {"latest_origin_only": True, "service_level": 0.8},
    ],
)
def test_it_orders_by_supplier(flags):
    settings = resolved(**flags)
    assert (settings["supplier"], settings["lead_time"], len(settings["attributes_file"])) == (
        "supplier",
        "lead_days",
        3,
    )
    assert settings["service_level"] == flags.get("service_level", 0.95)


@pytest.mark.parametrize(
    "flags",
    [
        {"horizon": 11},
        {"grain": "week"},
        {"cutoff": "2025-05-11"},
        {"horizons": [1, 7]},
        {"delay": 2},
        {"service_level": 0.9},
        {"underage_cost": 1, "overage_cost": 0.5},
        {"data_dir": "older"},
        {"sample_stock": False},
        {"attributes_file": "mine.csv"},
        {"sales": "mine.csv"},
    ],
)
def test_other_settings_get_nothing_of_its_orders(flags):
    settings = resolved(**flags)
    for name in ("supplier", "name", "stock", "unit_value", "lead_time", "cover", "incoming_file", "service_level"):
        assert settings[name] == flags.get(name)
    assert settings["attributes"] == []


@pytest.mark.parametrize(("flags", "orders"), [({}, True), ({"cutoff": "2025-05-11"}, False)])
def test_predict_orders_only_if_the_models_were_trained_to(tmp_path, flags, orders):
    trained = SimpleNamespace(settings=resolved(**flags), flags=flags)
    assert resolved(**refresh_settings(Workspace(tmp_path, ROOT), trained))["plans_orders"] == orders
