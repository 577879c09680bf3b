"""The settings as the dbt project declares them. dbt reads no YAML file of ours, so theirs stands inside a macro."""

from functools import cache
from typing import Any

import yaml

from train.build.workspace import bundled_project

Declared = dict[str, dict[str, Any]]


@cache
def yaml_in(macro_file: str, block: str) -> Any:
    """The YAML between `{% set block %}` and `{% endset %}` in a file of macros."""
    macro = (bundled_project() / "dbt_project" / "macros" / macro_file).read_text(encoding="utf-8")
    text = macro.partition(f"{{% set {block} %}}")[2].partition("{% endset %}")[0]
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def settings_by_topic() -> dict[str, Declared]:
    return yaml_in("settings/declared.sql", "topics")


def declared_settings() -> Declared:
    return {name: setting for topic in settings_by_topic().values() for name, setting in topic.items()}


def settings_that(role: str) -> list[str]:
    """The settings with one of the roles that the head of declared.sql explains."""
    names = [name for name, setting in declared_settings().items() if role in setting["roles"]]
    assert names, f"no setting has the role {role}"
    return names


def bearing_on_errors(resolved: dict[str, Any]) -> dict[str, Any]:
    """The settings that two runs must share for one's errors to stand for the other's. The rest follow from these."""
    names = [name for name, setting in declared_settings().items() if "aside" not in setting["roles"]]
    return {name: resolved.get(name) for name in [*names, "sql_edition"]}


def flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")
