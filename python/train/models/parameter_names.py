"""Checks the user's LightGBM parameters, and puts them under their main names.

LightGBM would silently prefer our default to their alias.
"""

import math
import re
from copy import deepcopy
from difflib import get_close_matches
from typing import Any

from train.errors import ShelfcastError
from train.models.trees import lgb
from train.settings import Settings

COUNTED_BY = {"num_iterations": "rounds", "early_stopping_round": "patience"}
# A model needs one round, while a patience of 0 turns early stopping off.
LEAST_COUNT = {"num_iterations": 1, "early_stopping_round": 0}
CHOSEN_BY = {"objective": "objective", "alpha": "quantile", "tweedie_variance_power": "tweedie_power"}
PICK_FEATURES = 'Choose features with the settings "features" and "extra_features".'
ONE_MACHINE = "To train on several machines, pass --workers or --scheduler."
# Each would be ignored, or would give a wrong forecast, unless it has LightGBM's default.
REFUSED = {
    "reg_sqrt": 'The models start from a level in units. Set "target_transform" to sqrt instead.',
    "linear_tree": "The models train on binned rows, which linear trees cannot use.",
    "early_stopping_min_delta": 'The setting "patience" alone decides when training stops.',
    "ignore_column": PICK_FEATURES,
    "categorical_feature": "The feature catalog says which features are categories.",
    "label_column": 'The setting "target" names the label.',
    "weight_column": 'The setting "weight" names the weights.',
    "group_column": "It is for ranking.",
    "num_class": "It is for classification.",
    "num_machines": ONE_MACHINE,
    "machines": ONE_MACHINE,
    "machine_list_filename": ONE_MACHINE,
}
DEFAULT_OF = {
    "reg_sqrt": ("false",),
    "linear_tree": ("false",),
    "early_stopping_min_delta": ("0", "0.0"),
    "num_class": ("1",),
    "num_machines": ("1",),
}
# They are for LightGBM's own command line, or for objectives and ways to predict that we do not use.
WITHOUT_EFFECT = {
    *("config", "task", "data", "valid", "header", "two_round", "save_binary", "precise_float_parser"),
    *("parser_config_file", "input_model", "output_model", "output_result", "snapshot_freq", "refit_decay_rate"),
    *("convert_model", "convert_model_language", "metric_freq", "is_provide_training_metric", "first_metric_only"),
    *("start_iteration_predict", "num_iteration_predict", "predict_raw_score", "predict_leaf_index"),
    *("predict_contrib", "predict_disable_shape_check"),
    *("pred_early_stop", "pred_early_stop_freq", "pred_early_stop_margin"),
    *("lambdarank_truncation_level", "lambdarank_norm", "lambdarank_position_bias_regularization", "label_gain"),
    *("bagging_by_query", "eval_at", "multi_error_top_k", "auc_mu_weights"),
}
# They skew the chance of a sale, which a two-stage model multiplies into its forecast.
CLASS_WEIGHTS = ("is_unbalance", "scale_pos_weight", "pos_bagging_fraction", "neg_bagging_fraction")
BOOSTING = ("gbdt", "gbrt", "goss", "dart")
METRICS = ("l1", "l2", "rmse", "quantile", "mape", "huber", "fair", "poisson", "tweedie")
METRIC_ALIASES = (
    *("mae", "mean_absolute_error", "regression_l1", "mse", "mean_squared_error", "regression", "regression_l2"),
    *("root_mean_squared_error", "l2_root", "mean_absolute_percentage_error"),
)


def with_main_names(settings: Settings) -> tuple[Settings, list[str]]:
    """The settings, and a warning for each parameter that has no effect."""
    resolved, given, warnings = deepcopy(settings.resolved), deepcopy(settings.given), []
    names = main_names()
    for own, in_force in ((given, resolved), (given.get("order_model", {}), resolved["order_model"])):
        for name, value in dict(own.get("lightgbm", {})).items():
            del own["lightgbm"][name], in_force["lightgbm"][name]
            main, value = names.get(name), number_if_possible(value)
            if main is None:
                hint = "".join(f' Did you mean "{near}"?' for near in get_close_matches(name, names, 1))
                warnings.append(f'LightGBM has no parameter "{name}", so it has no effect.{hint}')
            elif main in CHOSEN_BY:
                warnings.append(f'"{name}" has no effect in "lightgbm". Use the setting "{CHOSEN_BY[main]}".')
            elif main in WITHOUT_EFFECT or main in CLASS_WEIGHTS:
                warnings.append(f'"{name}" in "lightgbm" has no effect on a forecast.')
            elif main in COUNTED_BY:
                if not isinstance(value, int) or value is True or value < LEAST_COUNT[main]:
                    raise ShelfcastError(
                        f'"{name}" in "lightgbm" takes a count of {LEAST_COUNT[main]} or more, not "{value}". '
                        "Correct it."
                    )
                own[COUNTED_BY[main]] = in_force[COUNTED_BY[main]] = value
            elif reason := why_refused(main, value, in_force.get("patience", resolved["patience"])):
                raise ShelfcastError(f'"{name}: {value}" in "lightgbm" is not supported. {reason} Remove "{name}".')
            elif value is not None:
                own["lightgbm"][main] = in_force["lightgbm"][main] = value
    return Settings.of(resolved | {"given": given}), warnings


def why_refused(main: str, value: Any, patience: int) -> str | None:
    if value is None:
        return None
    if isinstance(value, dict):
        return "LightGBM takes a single value or a list."
    if main == "learning_rate" and not (type(value) in (int, float) and 0 < value < math.inf):
        return "The learning rate is a number above 0."
    # LightGBM takes these, and then cannot read the saved model, which holds its parameters as JSON.
    if '"' in str(value) or (isinstance(value, float) and math.isnan(value)):
        return "LightGBM cannot store a value with a quotation mark, or NaN."
    if main == "interaction_constraints" and not re.fullmatch(r"[-\d\[\], ]*", str(value).replace("'", "")):
        return "It takes lists of feature positions, such as [[0, 1], [2, 3]]."
    if main in REFUSED and str(value).lower() not in DEFAULT_OF.get(main, ("", "[]")):
        return REFUSED[main]
    if main == "boosting" and str(value).lower() not in BOOSTING:
        return "The models boost from a starting level, which gbdt, goss and dart can do."
    if main == "metric" and patience:
        metrics = map(str, value) if isinstance(value, list) else str(value).split(",")
        if not {metric.strip().lower() for metric in metrics} <= {*METRICS, *METRIC_ALIASES, ""}:
            return f"Training stops early on this metric, which is one of {', '.join(METRICS)}."
    return None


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
