"""A strategy's models on disk, in LightGBM's text format."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from train.models.link import Link
from train.models.strategies import Strategy
from train.models.trees import Model, lgb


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


def load_models(saved: list[dict[str, Any]], folder: Path) -> dict[int, Model]:
    return {
        model["horizon"]: Model(
            load_booster(folder / model["file"]),
            Link(**model["link"]),
            model["gate_file"] and load_booster(folder / model["gate_file"]),
        )
        for model in saved
    }
