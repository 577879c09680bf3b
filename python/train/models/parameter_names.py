"""The user's LightGBM parameters under their main names. LightGBM would silently prefer our default to their alias."""

from copy import deepcopy
from difflib import get_close_matches
from typing import Any

from train.errors import ShelfcastError
from train.models.booster import lgb
from train.settings import Settings

COUNTED_BY = {"num_iterations": "rounds", "early_stopping_round": "patience"}
CHOSEN_BY = {"objective": "objective", "alpha": "quantile", "tweedie_variance_power": "tweedie_power"}


def with_main_names(settings: Settings) -> tuple[Settings, list[str]]:
    """The settings, and a warning for each parameter that has no effect."""
    resolved, given, warnings = deepcopy(settings.resolved), deepcopy(settings.given), []
    for own, in_force in ((given, resolved), (given.get("order_model", {}), resolved["order_model"])):
        for name, value in dict(own.get("lightgbm", {})).items():
            del own["lightgbm"][name], in_force["lightgbm"][name]
            main, value = main_names().get(name), number_if_possible(value)
            if main is None:
                hint = "".join(f' Did you mean "{near}"?' for near in get_close_matches(name, main_names(), 1))
                warnings.append(f'LightGBM has no parameter "{name}", so it has no effect.{hint}')
            elif main in CHOSEN_BY:
                warnings.append(f'"{name}" has no effect in "lightgbm". Use the setting "{CHOSEN_BY[main]}".')
            elif main in COUNTED_BY:
                if not isinstance(value, int) or value < 0:
                    raise ShelfcastError(f'"{name}" in "lightgbm" takes a count, not "{value}". Correct it.')
                own[COUNTED_BY[main]] = in_force[COUNTED_BY[main]] = value
            else:
                own["lightgbm"][main] = in_force["lightgbm"][main] = value
    return Settings.of(resolved | {"given": given}), warnings


def main_names() -> dict[str, str]:
    """Every name of a parameter, with its main one. LightGBM's Python package has no public list of them."""
    aliases = lgb.basic._ConfigAliases._get_all_param_aliases()
    return {alias: main for main, names in aliases.items() for alias in names}


def number_if_possible(value: Any) -> Any:
    """YAML reads 1e-2 as text."""
    try:
        number = float(value) if isinstance(value, str) else value
    except ValueError:
        return value
    return int(number) if isinstance(value, str) and number.is_integer() else number
