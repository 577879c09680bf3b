"""Where a workspace publishes. It is remembered, so that every later command keeps that database in step."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from train.build.declared import declared_settings
from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.formats import read_versioned
from train.postgres.passwords import without_passwords
from train.store.database.columns import NAME_BYTES
from train.store.formats import write_versioned

DESTINATION_SETTINGS = ("publish_url", "publish_schema")

# The settings that a command was given itself, and did not take from an earlier run.
Flags = Mapping[str, Any] | None


@dataclass(frozen=True)
class Destination:
    url: str
    schema: str

    def __str__(self) -> str:
        return f'schema "{self.schema}" of {self.url}'


def destination_of(workspace: Workspace, flags: Flags) -> Destination | None:
    settings = latest_settings(workspace, flags)
    if not settings.get("publish_url"):
        return None
    schema = settings.get("publish_schema") or declared_settings()["publish_schema"]["default"]
    if not isinstance(schema, str) or len(schema.encode()) > NAME_BYTES or schema.startswith("pg_"):
        raise ShelfcastError(
            f'setting "publish_schema" is "{schema}", which PostgreSQL does not allow. '
            f"Choose a name of up to {NAME_BYTES} bytes that does not start with pg_."
        )
    return Destination(settings["publish_url"], schema)


def remember(workspace: Workspace, flags: Flags) -> None:
    settings, record = latest_settings(workspace, flags), read_record(workspace)
    if settings == record["settings"] and not in_project(workspace) and not is_same_project(workspace, record):
        return
    if any(settings.values()) or record_path(workspace).is_file():
        record = {"settings": settings, "project": workspace.project, "in_project": in_project(workspace)}
        write_versioned(record_path(workspace), record)


def latest_settings(workspace: Workspace, flags: Flags) -> dict[str, Any]:
    """What was said last holds: this command's flags, then an edit of dbt_project.yml, then what is remembered."""
    record, project = read_record(workspace), in_project(workspace)
    # A command that is started in another folder sees another project, whose silence is no edit.
    compared = DESTINATION_SETTINGS if is_same_project(workspace, record) else tuple(project)
    edits = {name: project.get(name) for name in compared if project.get(name) != record["in_project"].get(name)}
    return record["settings"] | edits | own_settings(flags or {})


def in_project(workspace: Workspace) -> dict[str, Any]:
    settings = workspace.declared_settings()
    if not workspace.is_host_project:
        # Shelfcast's own project also takes settings straight under `vars`.
        project = yaml.safe_load((workspace.project / "dbt_project.yml").read_bytes())
        settings = (project.get("vars") or {}) | settings
    return own_settings(settings)


def own_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    return without_passwords({name: settings[name] for name in DESTINATION_SETTINGS if name in settings})


def is_same_project(workspace: Workspace, record: Mapping[str, Any]) -> bool:
    return record["project"] == str(workspace.project)


def read_record(workspace: Workspace) -> dict[str, Any]:
    path = record_path(workspace)
    return read_versioned(path) if path.is_file() else {"settings": {}, "project": None, "in_project": {}}


def record_path(workspace: Workspace) -> Path:
    return workspace.runs / "database.json"
