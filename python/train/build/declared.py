"""The settings as the dbt project declares them. dbt reads no YAML file of ours, so theirs stands inside a macro."""

from functools import cache
from typing import Any

import yaml

from train.build.workspace import bundled_project

Declared = dict[str, dict[str, Any]]


@cache
def settings_by_topic() -> dict[str, Declared]:
    macro = (bundled_project() / "dbt_project" / "macros" / "settings" / "declared.sql").read_text(encoding="utf-8")
    topics = macro.partition("{% set topics %}")[2].partition("{% endset %}")[0]
    return yaml.load(topics, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def declared_settings() -> Declared:
    return {name: setting for topic in settings_by_topic().values() for name, setting in topic.items()}


def flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")
