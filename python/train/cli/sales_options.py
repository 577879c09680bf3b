"""The flags that describe a user's own files. Each is the setting of the same name."""

import csv
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from train.build.declared import declared_settings, flag
from train.errors import ShelfcastError
from train.postgres.snapshot import is_relation

Command = TypeVar("Command", bound=Callable[..., Any])

FLAGS = {name: setting for name, setting in declared_settings().items() if "flag" in setting}
SALES_OPTIONS = list(FLAGS)
KINDS: dict[str, dict[str, Any]] = {
    "files": {"metavar": "FILE", "multiple": True},
    "column": {"metavar": "COL"},
    "columns": {"metavar": "COL[,COL...]", "multiple": True},
    "count": {"metavar": "N", "type": click.IntRange(0)},
    "conditions": {"metavar": "CONDITION", "multiple": True},
    "switch": {"is_flag": True, "default": None},
}
FILES, COLUMNS, LISTS = (
    {name for name, setting in FLAGS.items() if setting["flag"] == kind} for kind in ("files", "columns", "list")
)


def sales_options(command: Command) -> Command:
    for name, setting in reversed(FLAGS.items()):
        shape = KINDS.get(setting["flag"]) or {"metavar": setting.get("placeholder")}
        if setting["flag"] == "choice":
            shape = {"type": click.Choice(setting["choices"])}
        default = setting.get("unless_set") or setting.get("default")
        text = setting["meaning"] + (f"  [default: {default}]" if default else "")
        command = click.option(flag(name), help=text, **shape)(command)
    return command


def sales_settings(**options: Any) -> dict[str, Any]:
    """The settings for the flags that were passed. Empty when there were none."""
    settings = {name: options[name] for name in FLAGS if options.get(name) not in (None, ())}
    for name in FILES & settings.keys():
        paths = [_input(name, text) for text in settings[name]]
        settings[name] = paths if paths[1:] else paths[0]
    for name in COLUMNS & settings.keys():
        settings[name] = [column for text in settings[name] for column in _names(name, text)]
    for name in LISTS & settings.keys():
        settings[name] = [int(item) if item.isdecimal() else item for item in _names(name, settings[name])]
    if "where" in settings:
        settings["where"] = list(settings["where"])
    if "planned" in settings:
        settings["planned"] = [plan for plan in _names("planned", settings["planned"]) if plan != "none"]
    return {"dataset": "sales", **settings} if "sales" in settings else settings


def _input(setting: str, text: str) -> str:
    """A file's whole path, or a table or query as it was written."""
    if re.match(r"(?i)postgres[\w+]*://", text):
        # As a path it would be stored and printed, with any password in it.
        raise ShelfcastError(f"{flag(setting)} takes no URL. Pass it as --source-url, with {flag(setting)} table:NAME.")
    return text if is_relation(text) else str(Path(text).expanduser().absolute())


def _names(setting: str, text: str) -> list[str]:
    """A comma parts names, unless the name is in double quotes."""
    names = [name.strip() for row in csv.reader([" ".join(text.split())], skipinitialspace=True) for name in row]
    if not names or not all(names):
        raise ShelfcastError(f'{flag(setting)} "{text}" has an empty name. Part the names with single commas.')
    return names
