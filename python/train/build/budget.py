"""What the size of the data changes about training. The build works it out in the model `training_budget`."""

import math
from dataclasses import dataclass
from typing import Any

# Finding the bins is much of the time of a short fit. A sample is enough for it, and the features are dense.
QUICK_BINNING = {"bin_construct_sample_cnt": 50_000, "enable_bundle": False, "is_enable_sparse": False}
# Many rows bear twice the learning rate, and the trees then need half as long to show that they have stopped improving.
QUICK_PACE = 2
RATE_NAMES = {"learning_rate", "eta", "shrinkage_rate"}
LIGHTGBM_DEFAULT_RATE = 0.1


@dataclass(frozen=True)
class TrainingBudget:
    pooled_rows: int
    is_quick: bool
    """Whether there are more series than `quick_above`."""


def within_budget(resolved: dict[str, Any], budget: TrainingBudget) -> dict[str, Any]:
    """The settings that the trainer works with. What the user chose stays as it is."""
    changes = quick_settings(resolved) if budget.is_quick else {}
    if resolved.get("rows_follow_series"):
        changes["pooled_rows"] = budget.pooled_rows
    return resolved | changes


def quick_settings(resolved: dict[str, Any]) -> dict[str, Any]:
    given, lightgbm, patience = resolved["given"], QUICK_BINNING | resolved["lightgbm"], resolved["patience"]
    if RATE_NAMES.isdisjoint(given.get("lightgbm") or {}):
        lightgbm["learning_rate"] = QUICK_PACE * lightgbm.get("learning_rate", LIGHTGBM_DEFAULT_RATE)
        patience = given.get("patience", math.ceil(patience / QUICK_PACE))
    return {"is_quick": True, "lightgbm": lightgbm, "patience": patience}
