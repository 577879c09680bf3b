"""Runs the dbt package's own macros for settings in plain Jinja, in a fraction of the time that dbt takes to start."""

import datetime
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NoReturn

import yaml
from jinja2 import Environment, TemplateError
from jinja2.sandbox import SandboxedEnvironment

from train.build.dbt import as_yaml
from train.build.workspace import Workspace, bundled_project
from train.errors import ShelfcastError

Macros = dict[str, Callable[..., Any]]
MACROS = Path("dbt_project", "macros")
CHECKS = ("settings/checks.sql", "settings/declared.sql", "refuse.sql")


class Returned(Exception):
    """Carries the value of a macro's `return`, as in dbt."""


def give_back(value: Any) -> NoReturn:
    raise Returned(value)


def refuse(message: str) -> NoReturn:
    raise ShelfcastError(message.removeprefix("Shelfcast: "))


def returning(macro: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any, **named: Any) -> Any:
        try:
            return macro(*arguments, **named)
        except Returned as returned:
            return returned.args[0]

    return call


def load_macros(files: Iterable[Path], **more_globals: Any) -> tuple[Macros, Environment]:
    """The macros of these files by name, and the environment whose globals they share."""
    environment = SandboxedEnvironment(extensions=["jinja2.ext.do"])
    macros: Macros = {}
    from_dbt = {
        "shelfcast": macros,
        "return": give_back,
        "fromyaml": lambda text: yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)),
        "modules": SimpleNamespace(re=re, datetime=datetime),
        "exceptions": SimpleNamespace(raise_compiler_error=refuse),
    }
    environment.globals |= from_dbt | more_globals
    for path in files:
        module = environment.from_string(path.read_text(encoding="utf-8")).module
        macros |= {name: returning(macro) for name, macro in vars(module).items() if callable(macro)}
    return macros, environment


def check_settings(workspace: Workspace, flags: Mapping[str, Any]) -> None:
    """Refuses a setting's name, type or range as the build would. What depends on the data is left to the build."""
    # A project may keep its own copy of the package, with other settings than this version's.
    places = (workspace.project / folder for folder in (".", "packages/shelfcast", "dbt_packages/shelfcast"))
    package = next((place for place in places if (place / MACROS / CHECKS[0]).is_file()), bundled_project())
    try:
        macros, _ = load_macros(package / MACROS / file for file in CHECKS)
        declared = macros["declared_settings"]()
        # In somebody else's project, a flag that we do not know is theirs.
        is_host = workspace.is_host_project
        ours = {name: value for name, value in flags.items() if name in declared or not is_host}
        given = workspace.declared_settings() | yaml.safe_load(as_yaml(ours))
        # Only dbt knows the sources that a project defines, and the mapping under the package's own name.
        macros["check_settings"]({n: v for n, v in given.items() if n not in ("dataset", "shelfcast")}, declared)
    except (TemplateError, OSError, KeyError, TypeError):
        # An edited copy may need more of dbt than is here, and the build checks the settings in any case.
        return
