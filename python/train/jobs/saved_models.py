"""Finds the models to forecast with, and makes sure that the marts still mean to them what they did."""

import json
from dataclasses import fields, replace
from typing import Any

from train.build.workspace import Workspace
from train.errors import ModelsOutdated
from train.intake.options import ORDER_TERMS
from train.intake.sources import USER_FIRST
from train.models.forecaster import Forecaster
from train.models.marts import Feature, Marts
from train.models.plain.booster import lgb
from train.models.saved import load_forecaster
from train.settings import Settings
from train.store.runs import Run, list_runs

TRAIN_AGAIN = "Train new ones with `python -m train run`."
# What these change shows neither in the features' names nor in their SQL.
DEFINING = (
    *("dataset", "series", "grain", "week_start", "horizon", "delay", "target", "returns", "missing"),
    *("promo", "price", "infer_promos", "zeros_before_first_sale", "forecast_rows", "target_transform"),
    *("known", "open", "fiscal_weeks", "where", "sign", "count_rows"),
    "horizons",
)
# Planned orders are worked out afresh from the forecast's uncertainty. Other orders are fitted to these.
ORDERING = ("cover", *ORDER_TERMS, "incoming_file", "incoming_model")
# These are named in a refusal, as the likely reason why the features or their SQL changed.
SHAPING = (
    *("features", "extra_features", "plans", "planned", "drivers", "series_drivers", "groups", "group_stats"),
    *("ratios", "lags", "target_lags", "half_lives", "weekday_weeks", "memory", "calendar_parts"),
    *("relative_features", "min_category_count", "max_categories", "discontinued_after"),
)
MOST_NAMED = 8


def training_run(workspace: Workspace, run: Run | None) -> Run:
    """The run that trained the models behind a forecast."""
    if not run:
        raise ModelsOutdated(f"{workspace.out} has no saved models. {TRAIN_AGAIN}")
    for other in list_runs(workspace):
        if other.run_id == run.training_id and other.models.is_dir():
            return other
    raise ModelsOutdated(f"the models of run {run.run_id} are gone from {run.models}. {TRAIN_AGAIN}")


def refresh_settings(workspace: Workspace, run: Run) -> dict[str, Any]:
    """The settings of a run, for the latest data and the latest origin alone."""
    # Detected again from newer data, these could come out differently.
    declared = workspace.declared_settings()
    detected = {name: run.settings[name] for name in USER_FIRST if name not in declared and run.settings["sales"]}
    flags = {name: value for name, value in run.flags.items() if name not in ("cutoff", "import_dir")}
    return detected | flags | {"latest_origin_only": True}


def matching_forecaster(trained: Run, run: Run, marts: Marts) -> Forecaster:
    try:
        forecaster = load_forecaster(trained.models)
    except (FileNotFoundError, lgb.basic.LightGBMError) as error:
        raise ModelsOutdated(f"the models in {trained.models} are damaged ({error}). {TRAIN_AGAIN}") from error
    known = {feature.name for feature in forecaster.features}
    # An attributes file may gain a column without anyone meaning to change the models.
    if gained := [f.name for f in marts.features if f.family == "attributes" and f.name not in known]:
        run.note(f"The models use the attributes that they were trained on, and not {some_of(gained)}.")
    changes = feature_changes(forecaster.features, [f for f in marts.features if f.name not in gained])
    # Another edition words every model differently, with the same result.
    is_reworded = trained.settings.get("sql_edition") != run.settings.get("sql_edition")
    shared = set() if is_reworded else trained.feature_sql.keys() & run.feature_sql.keys()
    shared -= {"features_attributes", "origin_features"} if gained else set()
    if edited := sorted(name for name in shared if trained.feature_sql[name] != run.feature_sql[name]):
        changes.append(f"the SQL differs in: {some_of(edited)}")
    shaping = [name for name in run.settings if name in SHAPING or "_window" in name] if changes else []
    is_planned = marts.settings.plans_orders and forecaster.demand_model is not None
    fixed = [*DEFINING, *(() if is_planned else ORDERING), *(name for name in shaping if name in trained.settings)]
    if marts.settings.plans_orders and not is_planned:
        changes.append("they were trained without lead times, incoming stock or packs")
    refuse_changes(trained, setting_changes(trained.settings, run.settings, fixed) + changes)

    for name in (field.name for field in fields(Settings) if field.name not in ("memory_limit", *ORDERING)):
        if name in run.flags and run.flags[name] not in (trained.flags.get(name), trained.settings.get(name)):
            run.note(f'Setting "{name}" has no effect on saved models.')
    return replace(forecaster, order_policy=None) if is_planned else forecaster


def setting_changes(before: dict[str, Any], after: dict[str, Any], names: list[str]) -> list[str]:
    return [
        f'setting "{name}" was {json.dumps(before.get(name))} and is now {json.dumps(after[name], default=str)}'
        for name in names
        if name in after and before.get(name) != after[name] and (name in before or after[name])
    ]


def feature_changes(before: list[Feature], after: list[Feature]) -> list[str]:
    old, new = ({feature.name: feature for feature in features} for features in (before, after))
    changes = [
        f"features {verb}: {some_of(sorted(names))}"
        for verb, names in (("gone", old.keys() - new.keys()), ("added", new.keys() - old.keys()))
        if names
    ]
    return changes + [
        f"feature {name} was a {old[name].type} and is now a {new[name].type}"
        for name in sorted(old.keys() & new.keys())
        if old[name].type != new[name].type
    ]


def refuse_changes(trained: Run, changes: list[str]) -> None:
    if changes:
        listed = "".join(f"  - {change}\n" for change in changes)
        raise ModelsOutdated(
            f"the models of run {trained.run_id} no longer match the features:\n{listed}"
            "Undo the change, or train again with `python -m train run`."
        )


def some_of(names: list[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
