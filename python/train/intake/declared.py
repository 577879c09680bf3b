"""Import for a dbt project, whose own settings count beneath those of the command line."""

from collections.abc import Mapping, Set
from pathlib import Path
from typing import Any

from train.build.declared import settings_that, yaml_in
from train.build.macros import check_settings
from train.build.workspace import Workspace, bundled_project
from train.intake.sources import import_sources
from train.intake.summary import Summary, last_summary
from train.postgres.passwords import refuse_passwords
from train.progress import bar, say

INPUTS = settings_that("input")


def given_settings(workspace: Workspace, settings: Mapping[str, Any]) -> dict[str, Any]:
    declared = workspace.declared_settings()
    refuse_passwords(declared, workspace.project / "dbt_project.yml")
    return declared | dict(settings)


def import_and_tell(
    workspace: Workspace, settings: Mapping[str, Any], told: Set[str] = frozenset()
) -> dict[str, Any] | None:
    """Import the user's files and print what was understood. Returns what was detected, or None without files.

    It leaves out what is only about the subjects in `told`.
    """
    given = given_settings(workspace, settings)
    check_settings(workspace, settings)
    own_sales = given.get("sales") or given.get("sales_model")
    if given.get("dataset", "sales") not in ("sales", "sample") or not own_sales or not any(map(given.get, INPUTS)):
        return None
    with bar("Reading the input"):
        summary = import_sources(given, import_folder(workspace, given))
    lines, warnings = summary.news(summary.lines, told), summary.news(summary.warnings, told)
    for line in [*lines, *(f"Warning: {warning}" for warning in warnings)]:
        say(line)
    return summary.settings


def import_sample(workspace: Workspace, settings: Mapping[str, Any]) -> bool:
    """Import the sample, if it is the source, in less time than dbt takes to. Returns whether it was."""
    given = given_settings(workspace, settings)
    is_sample = given.get("dataset", "sample") == "sample" and not (given.get("sales") or given.get("sales_model"))
    # A workspace's own copy of the dbt package may describe another sample.
    if not is_sample or workspace.project != bundled_project():
        return False
    folder = str(given.get("data_dir") or workspace.project / "data")
    inputs = sample_inputs(folder)
    # dbt decides whether to order from these. At other grains it never does, and reading them would bring warnings.
    if given.get("grain", "day") == "day":
        inputs |= sample_supply(folder, inputs["attributes_file"])
    # dbt takes the sample's periods from the settings alone, so nothing may be detected.
    import_sources({"grain": "day", "week_start": "monday"} | inputs | given, import_folder(workspace, given))
    return True


def sample_inputs(folder: str) -> dict[str, Any]:
    sample = yaml_in("datasets/sample.sql", "sample")
    return {name: f"{folder}/{file}" for name, file in sample["files"].items()} | sample["columns"]


def sample_supply(folder: str, attributes_file: str) -> dict[str, Any]:
    """The files of suppliers, stock and deliveries, if the folder has them."""
    supply = yaml_in("datasets/sample.sql", "supply")
    *described, incoming = (f"{folder}/{file}" for file in [*supply["attribute_files"], supply["incoming_file"]])
    if not all(Path(file).is_file() for file in [*described, incoming]):
        return {}
    return {"attributes_file": [attributes_file, *described], "incoming_file": incoming}


def import_folder(workspace: Workspace, settings: Mapping[str, Any]) -> Path:
    return Path(settings.get("import_dir") or workspace.target / "imported")


def last_import(settings: Mapping[str, Any]) -> Summary:
    """What the import behind a build found. A source without files of its own has no import."""
    return last_summary(Path(settings["import_dir"])) if any(map(settings.get, INPUTS)) else Summary()


def unused_file_settings(settings: Mapping[str, Any]) -> list[str]:
    """A warning for each setting that would change which sales count, if they came from a user's own files."""
    if settings["sales"]:
        return []
    names = ["last_period", "timezone"] if settings["sales_model"] else ["last_period", "timezone", "since", "until"]
    return [
        f'setting "{name}" has no effect, because it is for files read with --sales. To end the history, use --cutoff.'
        for name in names
        if settings["given"].get(name)
    ]
