"""What a search may try: for each setting, a list of values or a range."""

from dataclasses import dataclass
from typing import Any

import yaml

from train.errors import ShelfcastError
from train.models.parameter_names import number_if_possible
from train.settings import Settings
from train.tuning.parameters import LIMITS, ORDER_MODEL, check_parameter, is_whole, set_by_user


@dataclass(frozen=True)
class Range:
    low: float
    high: float


Space = dict[str, Range | list[Any]]

USUAL_RANGES: Space = {
    "lightgbm.learning_rate": Range(0.02, 0.2),
    "lightgbm.num_leaves": Range(4, 192),
    "lightgbm.min_data_in_leaf": Range(5, 1000),
    "lightgbm.feature_fraction": Range(0.2, 0.9),
    "lightgbm.lambda_l2": Range(0.1, 100.0),
    "anchor": [True, False],
}
USUAL_GRID: Space = {
    "lightgbm.learning_rate": [0.04, 0.08],
    "lightgbm.num_leaves": [15, 63, 127],
    "lightgbm.min_data_in_leaf": [20, 300],
}


def parse_space(assignments: list[str], grid: bool) -> Space:
    """Reads NAME=[A,B,C] and NAME=LOW..HIGH."""
    space: Space = {}
    for assignment in assignments:
        place = f"--search {assignment}"
        name, _, text = (part.strip() for part in assignment.partition("="))
        low, is_range, high = text.partition("..")
        try:
            values = yaml.safe_load(f"[{low}, {high}]" if is_range else text)
        except yaml.YAMLError:
            values = None
        if not isinstance(values, list) or not values or (is_range and len(values) != 2):
            raise ShelfcastError(f"{place}: write NAME=[A,B,C] for a list of values, or NAME=LOW..HIGH for a range.")
        values = [number_if_possible(value) for value in values]
        for value in values:
            check_parameter(place, name, value)
        if name in space:
            raise ShelfcastError(f'{place}: "{name}" is searched twice. Give all its values in one list.')
        if is_range and (grid or isinstance(LIMITS[name], list)):
            raise ShelfcastError(f"{place}: a range does not work here. List the values, as {name}=[A,B,C].")
        if is_range and values[0] >= values[1]:
            raise ShelfcastError(f"{place}: write the lower end first.")
        space[name] = Range(*values) if is_range else list(dict.fromkeys(values))
    return space


def choose_space(settings: Settings, asked: Space, grid: bool) -> Space:
    """The space that was asked for, or else the usual one, less what the user has set."""
    for name in asked:
        if set_by_user(settings, name):
            raise ShelfcastError(
                f'"{name}" is both set and searched, and a run would keep the value that is set. '
                "Name the source without that setting, or leave it out of --search."
            )
        if name.startswith(ORDER_MODEL) != scores_order_model(settings):
            raise ShelfcastError(
                f'"{name}" does not change the metric "{settings.metric}". Where "order_model" is set, profit '
                f"depends on the names that start with {ORDER_MODEL} alone; no other metric depends on them."
            )
    space = asked or {name: v for name, v in usual_space(settings, grid).items() if not set_by_user(settings, name)}
    if not space:
        raise ShelfcastError("every setting of the usual search is set already. Name others with --search.")
    return space


def scores_order_model(settings: Settings) -> bool:
    return settings.metric == "profit" and bool(settings.order_model)


def usual_space(settings: Settings, grid: bool) -> Space:
    for_orders = scores_order_model(settings)
    space = dict(USUAL_GRID if grid else USUAL_RANGES)
    objective = settings.order_model.get("objective", settings.objective) if for_orders else settings.objective
    if not grid and objective == "tweedie":
        space["tweedie_power"] = Range(1.0, 1.6)
    if not for_orders:
        return space
    if not grid:
        space["value_weight"] = Range(0.0, 1.0)
        if (level := settings.order_level) and objective in ("quantile", "asymmetric"):
            around = Range(round(0.7 * level, 3), round(level + 0.4 * (1 - level), 3))
            space["quantile" if objective == "quantile" else "asymmetry"] = around
    return {ORDER_MODEL + name: values for name, values in space.items()}


def distribution(optuna: Any, name: str, values: Range | list[Any]) -> Any:
    """A range that spans a factor of ten or more is searched on a log scale."""
    kinds = optuna.distributions
    if isinstance(values, list):
        return kinds.CategoricalDistribution(values)
    kind = kinds.IntDistribution if is_whole(name) else kinds.FloatDistribution
    return kind(values.low, values.high, log=0 < 10 * values.low <= values.high)
