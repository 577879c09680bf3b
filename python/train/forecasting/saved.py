"""A forecaster on disk: boosters in LightGBM's text format, and everything else in one JSON file."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from train.compat.forecaster import with_method
from train.compat.orders_at_once import earlier_ordering
from train.forecasting.forecaster import Forecaster
from train.formats import FORMAT_VERSION, read_versioned
from train.models.blend import Blend
from train.models.default.spread import Spread
from train.models.distribution import Distribution
from train.models.marts import Feature
from train.models.plain.intervals import Calibration
from train.models.plain.method import STRATEGIES
from train.models.plain.strategies import Total
from train.models.strategies import Pooled, Strategy
from train.models.totals.errors import ShopErrors
from train.models.totals.model import Totals
from train.models.tree_files import load_booster, load_models, save_models
from train.ordering.demand_paths import LEVELS, DemandModel
from train.ordering.order_model import OrderModel
from train.ordering.planned import Planned

SPREAD_FILE = "spread.txt"


def save_forecaster(forecaster: Forecaster, folder: Path) -> None:
    folder.mkdir()
    description = {
        "format_version": FORMAT_VERSION,
        "method": forecaster.method,
        "features": [asdict(feature) for feature in forecaster.features],
        "strategies": {name: save_models(strategy, name, folder) for name, strategy in forecaster.strategies.items()},
        # A strategy with more than LightGBM models saves the rest itself.
        "own_state": {name: s.save(folder) for name, s in forecaster.strategies.items() if hasattr(s, "save")},
        "blend": asdict(forecaster.blend),
        "calibration": save_distribution(forecaster.distribution, folder),
        **save_ordering(forecaster.ordering, folder),
        "totals": forecaster.totals and save_totals(forecaster.totals, folder),
    }
    (folder / "forecaster.json").write_text(json.dumps(description, indent=1), encoding="utf-8")


def save_distribution(distribution: Distribution, folder: Path) -> dict[str, Any]:
    if not isinstance(distribution, Spread):
        return vars(distribution)
    (folder / SPREAD_FILE).write_text(distribution.booster.model_to_string(), encoding="utf-8")
    return vars(distribution) | {"booster": SPREAD_FILE}


def save_ordering(ordering: Planned | None, folder: Path) -> dict[str, Any]:
    if not ordering:
        return {"order_models": None, "demand_model": None}
    # A spread knows every level, so the forecaster's own serves the paths too.
    calibration = asdict(ordering.distribution) if isinstance(ordering.distribution, Calibration) else None
    model = ordering.cover_model
    return {
        "order_models": save_models(model.total, "orders", folder) if isinstance(model, OrderModel) else None,
        "demand_model": asdict(ordering.demand_model) | {"calibration": calibration},
    }


def save_totals(totals: Totals, folder: Path) -> dict[str, Any]:
    models = save_models(Pooled({0: totals.model}), "totals", folder)
    return {"models": models, "share": totals.share, "shop_errors": totals.shop_errors and vars(totals.shop_errors)}


def load_forecaster(folder: Path) -> Forecaster:
    saved = with_method(read_versioned(folder / "forecaster.json"))
    distribution = load_distribution(saved, folder)
    return Forecaster(
        saved["method"],
        [Feature(**feature) for feature in saved["features"]],
        {name: load_strategy(name, saved, folder) for name in saved["strategies"]},
        Blend(**saved["blend"]),
        distribution,
        load_ordering(saved, distribution, folder),
        load_totals(saved["totals"], folder) if saved.get("totals") else None,
    )


def load_totals(saved: dict[str, Any], folder: Path) -> Totals:
    errors = saved["shop_errors"]
    return Totals(load_models(saved["models"], folder)[0], saved["share"], errors and ShopErrors(**errors))


def load_strategy(name: str, saved: dict[str, Any], folder: Path) -> Strategy:
    kind, models = resolve_name(STRATEGIES[name].kind), load_models(saved["strategies"][name], folder)
    return kind.load(models, saved["own_state"][name], folder) if hasattr(kind, "load") else kind(models)


def load_distribution(saved: dict[str, Any], folder: Path) -> Calibration | Spread:
    fields = saved["calibration"]
    if saved["method"] == "plain":
        return Calibration(**fields)
    return Spread(**fields | {"booster": load_booster(folder / fields["booster"])})


def load_ordering(saved: dict[str, Any], distribution: Calibration | Spread, folder: Path) -> Planned | None:
    order_model = OrderModel(Total(load_models(saved["order_models"], folder))) if saved["order_models"] else None
    if not (fields := saved.get("demand_model")):
        return earlier_ordering(saved, distribution, order_model)
    calibration = fields["calibration"]
    at_levels = Calibration(**calibration) if calibration else replace(distribution, levels=LEVELS)
    model = DemandModel(
        fields["correlation"], fields["persistence"], fields.get("pace_edges", []), fields.get("pace_correlations", [])
    )
    return Planned(model, at_levels, order_model)
