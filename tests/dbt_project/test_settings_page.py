"""docs/settings.md lists what the dbt project declares. Run this file to print the tables for it."""

from dataclasses import fields

import yaml

from running import ROOT
from train.build.declared import declared_settings, settings_by_topic
from train.intake.options import Options


def as_code(value):
    return f"`{yaml.safe_dump(value, default_flow_style=True, width=999).removesuffix('...' + chr(10)).strip()}`"


def row(name, setting):
    default = setting.get("default")
    shown = setting.get("unless_set") or ("" if default in (None, [], {}) or name == "features" else as_code(default))
    meaning = setting["meaning"]
    if "choices" in setting and name != "features":
        meaning += f" It takes {', '.join(f'`{choice}`' for choice in setting['choices'])}."
    if setting.get("or_column"):
        meaning += " It may name a column."
    return f"| `{name}` | {shown} | {meaning} |".replace("|  |", "| |")


def tables():
    return "\n".join(
        f"## {topic}\n\n| Setting | Default | Meaning |\n|---|---|---|\n"
        + "".join(f"{row(name, setting)}\n" for name, setting in settings.items())
        for topic, settings in settings_by_topic().items()
    )


def test_the_manual_lists_every_setting_as_it_is_declared():
    assert tables() in (ROOT / "docs" / "settings.md").read_text(encoding="utf-8")


def test_the_import_reads_only_declared_settings():
    assert {field.name for field in fields(Options)} - set(declared_settings()) == {"order_columns"}, "which is derived"


def test_the_import_assumes_the_declared_defaults():
    declared = declared_settings()
    assumed = {field.name: field.default for field in fields(Options) if field.default not in (None, ())}
    assert assumed == {name: declared[name]["default"] for name in assumed}


if __name__ == "__main__":
    print(tables())
