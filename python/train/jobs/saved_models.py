"""Finds the models to forecast with, and makes sure that the marts still mean to them what they did."""

import json
from typing import Any

from train.build.declared import declared_settings, settings_that
from train.build.warehouse import Node
from train.build.workspace import Workspace, bundled_project
from train.compat.order_terms import with_planned_orders
from train.compat.saved_settings import has_earlier_baseline, is_reworded_by_upgrade
from train.errors import ModelsOutdated
from train.forecasting.forecaster import Forecaster
from train.forecasting.saved import load_forecaster
from train.models.marts import Feature, Marts
from train.models.trees import lgb
from train.store.database.destination import DESTINATION_SETTINGS
from train.store.runs import Run, list_runs

TRAIN_AGAIN = "Train new ones with `python -m train run`."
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
    names = settings_that("detected") if run.settings["sales"] else []
    detected = {name: run.settings[name] for name in names if name not in declared}
    flags = {
        name: value for name, value in run.flags.items() if name not in ("cutoff", "import_dir", *DESTINATION_SETTINGS)
    }
    return detected | flags | without_sample_orders(workspace, run) | {"latest_origin_only": True}


def without_sample_orders(workspace: Workspace, run: Run) -> dict[str, Any]:
    """Models that were trained without the sample's orders, as under a cutoff, go on without them."""
    could_order = workspace.project == bundled_project() or workspace.declared_settings().get("sample_stock")
    went_without = run.settings["dataset"] == "sample" and not run.settings.get("uses_sample_stock")
    return {"sample_stock": False} if could_order and went_without else {}


def matching_forecaster(trained: Run, run: Run, marts: Marts) -> Forecaster:
    try:
        forecaster = load_forecaster(trained.models)
    except (FileNotFoundError, lgb.basic.LightGBMError) as error:
        raise ModelsOutdated(f"the models in {trained.models} are damaged ({error}). {TRAIN_AGAIN}") from error
    known = {feature.name for feature in forecaster.features}
    # An attributes file may gain a column without anyone meaning to change the models.
    if gained := [f.name for f in marts.features if f.family == "attributes" and f.name not in known]:
        run.note(f"The models use the attributes that they were trained on, and not {some_of(gained)}.")
    left_out = {*gained, *added_by_upgrade(trained, run, marts, forecaster)}
    # A name is no feature, but the marts still hold it for models that learnt from it before it was called one.
    unlisted = set(marts.warehouse.connection.table("origin_features").columns) - {f.name for f in marts.features}
    needed = [f for f in forecaster.features if not (f.family == "attributes" and f.name in unlisted)]
    changes = feature_changes(needed, [f for f in marts.features if f.name not in left_out])
    if edited := edited_models(trained, run, marts) - ({"features_attributes", "origin_features"} if gained else set()):
        changes.append(f"the SQL differs in: {some_of(sorted(edited))}")
    ordering = forecaster.ordering
    # A model of the demand to cover holds for the terms that it was trained on. Paths take any.
    is_cover_fitted = bool(
        ordering and ordering.cover_model and not with_planned_orders(trained.settings)["has_supply_terms"]
    )
    takes_any_terms = bool(ordering and marts.settings.ordering) and not is_cover_fitted
    if marts.settings.has_supply_terms and not takes_any_terms:
        changes.append("they were trained without lead times, incoming stock or packs")
    fixed = settings_that("defines") + ([] if takes_any_terms else settings_that("order"))
    fixed += shaping_settings(trained, run, features_differ=bool(changes))
    refuse_changes(trained, setting_changes(trained.settings, run.settings, fixed) + changes)

    if has_earlier_baseline(trained.settings) and is_upgraded(trained, run):
        run.note(f"These models were trained on an earlier version's baseline, and are fed today's. {TRAIN_AGAIN}")
    for name in settings_that("trains"):
        if name in run.flags and run.flags[name] not in (trained.flags.get(name), trained.settings.get(name)):
            run.note(f'Setting "{name}" has no effect on saved models.')
    return forecaster


def is_upgraded(trained: Run, run: Run) -> bool:
    return trained.settings.get("sql_edition") != run.settings.get("sql_edition")


def added_by_upgrade(trained: Run, run: Run, marts: Marts, forecaster: Forecaster) -> set[str]:
    """The features that an upgrade has added to those of our families that the models use. They do without them."""
    if not is_upgraded(trained, run):
        return set()
    families = {feature.family for feature in forecaster.features} & set(declared_settings()["features"]["choices"])
    in_those = {feature.name for feature in marts.features if feature.family in families}
    return in_those - {feature.name for feature in forecaster.features}


def edited_models(trained: Run, run: Run, marts: Marts) -> set[str]:
    """The models whose SQL has changed since training. An upgrade rewords Shelfcast's own, but not the user's."""
    shared = trained.feature_sql.keys() & run.feature_sql.keys()
    differing = [marts.warehouse.models[name] for name in shared if trained.feature_sql[name] != run.feature_sql[name]]
    if is_upgraded(trained, run):
        users = [model for model in differing if not is_built_in(model)]
        differing = [model for model in users if not is_reworded_by_upgrade(trained.settings, model.parents)]
    return {model.name for model in differing}


def is_built_in(model: Node) -> bool:
    """In a checkout a user's family lies in our package too, so only its name tells it from ours."""
    _, is_family, family = model.name.partition("features_")
    is_ours = not is_family or family in declared_settings()["features"]["choices"]
    return is_ours and model.id.startswith("model.shelfcast.")


def shaping_settings(trained: Run, run: Run, features_differ: bool) -> list[str]:
    """Those to name as the reason for a refusal. After an upgrade the SQL cannot show that the user has changed one."""
    names = [name for name in settings_that("shapes") if name in trained.settings]
    if features_differ:
        return names
    before, after = trained.settings["given"], run.settings["given"]
    return [name for name in names if is_upgraded(trained, run) and before.get(name) != after.get(name)]


def setting_changes(before: dict[str, Any], after: dict[str, Any], names: list[str]) -> list[str]:
    """A setting that came after the training has changed only if it is no longer at its default."""
    before = {name: declared_settings()[name].get("default") for name in names if after.get(name)} | before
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
