"""The settings that can change without a new build, under dotted names such as lightgbm.num_leaves."""

from copy import deepcopy
from difflib import get_close_matches
from typing import Any

from train.build.declared import declared_settings, settings_that
from train.errors import ShelfcastError
from train.settings import Settings

Parameters = dict[str, Any]
ORDER_MODEL = "order_model."

# A list holds the choices. A tuple holds the lowest and highest value, whole if they are.
Limits = dict[str, Any]
LIGHTGBM_LIMITS: Limits = {
    "lightgbm.learning_rate": (0.0001, 1.0),
    "lightgbm.num_leaves": (2, 131_072),
    "lightgbm.max_depth": (-1, 1000),
    "lightgbm.min_data_in_leaf": (1, 1_000_000),
    "lightgbm.min_gain_to_split": (0.0, 1e9),
    "lightgbm.feature_fraction": (0.01, 1.0),
    "lightgbm.bagging_fraction": (0.01, 1.0),
    "lightgbm.bagging_freq": (0, 1000),
    "lightgbm.lambda_l1": (0.0, 1e9),
    "lightgbm.lambda_l2": (0.0, 1e9),
    "lightgbm.max_bin": (2, 65_535),
    "lightgbm.cat_smooth": (0.0, 1e9),
    "lightgbm.path_smooth": (0.0, 1e9),
    "lightgbm.extra_trees": [True, False],
}


def limits_of(role: str) -> Limits:
    """The limits of LightGBM's parameters, and of the settings with this role as they are declared."""
    limits = dict(LIGHTGBM_LIMITS)
    for name in settings_that(role):
        setting = declared_settings()[name]
        if isinstance(setting["default"], bool):
            limits[name] = [True, False]
        elif name != "lightgbm":
            limits[name] = setting.get("choices") or tuple(setting["range"])
    return limits


LIMITS = limits_of("tunable") | {ORDER_MODEL + name: limits for name, limits in limits_of("model").items()}


def check_parameter(place: str, name: str, value: Any) -> None:
    if name not in LIMITS:
        nearest = [known for known in LIMITS if known.endswith(f".{name}")] or get_close_matches(str(name), LIMITS, 1)
        hint = f'Did you mean "{nearest[0]}"? ' if nearest else ""
        raise ShelfcastError(f'{place}: "{name}" cannot be tuned. {hint}docs/improving.md lists what can.')
    limits = LIMITS[name]
    if isinstance(limits, list):
        if type(value) is not type(limits[0]) or value not in limits:
            raise ShelfcastError(f'{place}: "{name}" is one of {", ".join(map(str, limits)).lower()}, not "{value}".')
    elif type(value) not in (int, type(limits[0])) or not limits[0] <= value <= limits[1]:
        kind = "whole numbers" if is_whole(name) else "numbers"
        raise ShelfcastError(f'{place}: "{name}" takes {kind} from {limits[0]:g} to {limits[1]:g}, not "{value}".')


def is_whole(name: str) -> bool:
    return type(LIMITS[name][0]) is int


def with_parameters(settings: Settings, parameters: Parameters) -> Settings:
    resolved = deepcopy(settings.resolved)
    for name in sorted(parameters, key=lambda name: name.startswith(ORDER_MODEL)):
        *parents, last = name.split(".")
        block = resolved
        for parent in parents:
            # The order model's own LightGBM block replaces the general one, so it starts as a copy.
            block = block.setdefault(parent, dict(resolved[parent]))
        block[last] = parameters[name]
    return Settings.of(resolved)


def set_by_user(settings: Settings, name: str) -> bool:
    """Whether the user set it, or set the general setting that the order model inherits."""
    general = name.removeprefix(ORDER_MODEL)
    inherited = general.split(".")[0] not in settings.order_model
    return holds(settings.given, name) or (inherited and holds(settings.given, general))


def holds(block: dict[str, Any], name: str) -> bool:
    first, _, rest = name.partition(".")
    return first in block and (not rest or holds(block[first], rest))


def as_text(parameters: Parameters) -> str:
    return ", ".join(f"{name}={value}" for name, value in parameters.items()) or "the default settings"
