"""The file in which a search leaves its result, and its use by later runs."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from train.build.workspace import Workspace
from train.errors import NewerFormat, ShelfcastError
from train.formats import FORMAT_VERSION
from train.models.marts import Marts
from train.settings import Settings
from train.store.runs import SOURCE_SETTINGS, Run
from train.tuning.parameters import ORDER_MODEL, Parameters, as_text, check_parameter, set_by_user, with_parameters

SOURCE = (*SOURCE_SETTINGS, "recipe", "horizon")
HEADER = """\
# Written by `python -m train tune`. Runs on this source use these settings, except those that you set yourself.
# Edit them, or delete this file to go back to the defaults.
"""


def tuned_file(workspace: Workspace) -> Path:
    return workspace.out / "tuned_settings.yml"


def source_of(settings: Settings) -> dict[str, Any]:
    return {name: settings.resolved.get(name) for name in SOURCE}


def save_tuned(workspace: Workspace, settings: Settings, parameters: Parameters, until: Any, verdict: str) -> None:
    content = {
        "format_version": FORMAT_VERSION,
        "source": source_of(settings),
        "searched_until": until,
        "verdict": verdict,
        "settings": parameters,
    }
    path = tuned_file(workspace).resolve()
    draft = path.with_suffix(".draft")
    draft.write_text(HEADER + yaml.safe_dump(content, sort_keys=False, allow_unicode=True), encoding="utf-8")
    draft.replace(path)


def read_tuned(path: Path) -> dict[str, Any]:
    try:
        content = yaml.safe_load(path.read_text(encoding="utf-8"))
        tuned = {name: dict(content[name] or {}) for name in ("source", "settings")}
        tuned["searched_until"], newer = content["searched_until"], content["format_version"] > FORMAT_VERSION
    except (yaml.YAMLError, ValueError, KeyError, TypeError) as error:
        raise ShelfcastError(f"{path} is damaged ({error}). Correct it, or delete it to use the defaults.") from error
    if newer:
        raise NewerFormat(f"{path} is from a newer Shelfcast. Upgrade, or delete it to use the defaults.")
    for name, value in tuned["settings"].items():
        check_parameter(str(path), name, value)
    return tuned


def with_tuned_settings(workspace: Workspace, run: Run, marts: Marts) -> Marts:
    """Lays the saved settings over the defaults and under the user's own, and says so."""
    path, settings = tuned_file(workspace), marts.settings
    if not path.is_file():
        return marts
    tuned = read_tuned(path)
    if other := [name for name, value in source_of(settings).items() if tuned["source"].get(name) != value]:
        run.note(f'Not using {path}: it was tuned with another "{other[0]}".')
        return marts
    cutoff, until = marts.warehouse.label(marts.warehouse.cutoff), tuned["searched_until"]
    if type(until) is not type(cutoff):
        raise ShelfcastError(f'{path}: searched_until is "{until}". Write a period such as {cutoff}.')
    if cutoff < until:
        run.note(f"Not using {path}: its search saw demand up to {until}, after this cutoff.")
        return marts

    relevant = [name for name in tuned["settings"] if settings.order_model or not name.startswith(ORDER_MODEL)]
    used = {name: tuned["settings"][name] for name in relevant if not set_by_user(settings, name)}
    if used:
        run.note(f"Using tuned settings from {path}: {as_text(used)}.")
    if overruled := [name for name in relevant if name not in used]:
        run.note(f"Your own settings win over the tuned {', '.join(overruled)}.")
    settings = with_parameters(settings, used)
    run.settings = settings.resolved
    return replace(marts, settings=settings)
