"""A forecaster on disk: boosters in LightGBM's text format, and everything else in one JSON file."""

import json
from dataclasses import asdict
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from train.formats import FORMAT_VERSION, read_versioned
from train.models.default.spread import Spread
from train.models.demand_paths import DemandModel
from train.models.forecaster import STRATEGIES, Forecaster
from train.models.link import Link
from train.models.marts import Feature
from train.models.orders import OrderPolicy
from train.models.plain.blend import Blend
from train.models.plain.booster import Model, lgb
from train.models.plain.intervals import Calibration
from train.models.plain.strategies import Strategy, Total

SPREAD_FILE = "spread.txt"


def save_forecaster(forecaster: Forecaster, folder: Path) -> None:
    folder.mkdir()
    policy = forecaster.order_policy
    description = {
        "format_version": FORMAT_VERSION,
        "features": [asdict(feature) for feature in forecaster.features],
        "strategies": {name: save_models(strategy, name, folder) for name, strategy in forecaster.strategies.items()},
        # A strategy with more than LightGBM models saves the rest itself.
        "own_state": {name: s.save(folder) for name, s in forecaster.strategies.items() if hasattr(s, "save")},
        "blend": asdict(forecaster.blend),
        "calibration": save_calibration(forecaster.calibration, folder),
        "order_models": save_models(policy.model, "orders", folder) if policy and policy.model else None,
        "order_calibration": asdict(policy.calibration) if policy and policy.calibration else None,
        "demand_model": asdict(forecaster.demand_model) if forecaster.demand_model else None,
    }
    (folder / "forecaster.json").write_text(json.dumps(description, indent=1), encoding="utf-8")


def save_calibration(calibration: Calibration | Spread, folder: Path) -> dict[str, Any]:
    if isinstance(calibration, Calibration):
        return asdict(calibration)
    (folder / SPREAD_FILE).write_text(calibration.booster.model_to_string(), encoding="utf-8")
    return vars(calibration) | {"booster": SPREAD_FILE}


def load_calibration(saved: dict[str, Any], folder: Path) -> Calibration | Spread:
    if "booster" not in saved:
        return Calibration(**saved)
    return Spread(**saved | {"booster": load_booster(folder / saved["booster"])})


def load_booster(path: Path) -> lgb.Booster:
    return lgb.Booster(model_str=path.read_text(encoding="utf-8"))


def save_models(strategy: Strategy, name: str, folder: Path) -> list[dict[str, Any]]:
    saved = []
    for horizon, model in strategy.models.items():
        stem = f"{name}_h{horizon}" if horizon else name
        files = {"file": f"{stem}.txt", "gate_file": f"{stem}_gate.txt" if model.gate else None}
        for file, booster in zip(files.values(), (model.booster, model.gate), strict=True):
            if file and booster:
                (folder / file).write_text(booster.model_to_string(), encoding="utf-8")
        saved.append(
            {
                "horizon": horizon,
                **files,
                "features": model.booster.feature_name(),
                "link": asdict(model.link),
            }
        )
    return saved


def load_forecaster(folder: Path) -> Forecaster:
    saved = read_versioned(folder / "forecaster.json")
    policy = None
    if saved["order_models"]:
        policy = OrderPolicy(model=Total(load_models(saved["order_models"], folder)))
    elif saved["order_calibration"]:
        policy = OrderPolicy(calibration=Calibration(**saved["order_calibration"]))
    return Forecaster(
        [Feature(**feature) for feature in saved["features"]],
        {name: load_strategy(name, saved, folder) for name in saved["strategies"]},
        Blend(**saved["blend"]),
        load_calibration(saved["calibration"], folder),
        policy,
        load_demand_model(saved["demand_model"]) if saved.get("demand_model") else None,
    )


def load_demand_model(saved: dict[str, Any]) -> DemandModel:
    return DemandModel(**saved | {"calibration": saved["calibration"] and Calibration(**saved["calibration"])})


def load_strategy(name: str, saved: dict[str, Any], folder: Path) -> Strategy:
    kind, models = resolve_name(STRATEGIES[name]), load_models(saved["strategies"][name], folder)
    return kind.load(models, saved["own_state"][name], folder) if hasattr(kind, "load") else kind(models)


def load_models(saved: list[dict[str, Any]], folder: Path) -> dict[int, Model]:
    return {
        model["horizon"]: Model(
            load_booster(folder / model["file"]),
            Link(**model["link"]),
            model["gate_file"] and load_booster(folder / model["gate_file"]),
        )
        for model in saved
    }
