"""docs/settings.md lists what the dbt project declares. Run this file to write its tables again."""

from dataclasses import fields

import yaml

from builds.resolving import resolved
from running import ROOT
from train.build.declared import declared_settings, flag, settings_by_topic, yaml_in
from train.intake.options import Options

PAGE = ROOT / "docs" / "settings.md"
START = "<!-- The tables are written by tests/dbt_project/test_settings_page.py. -->\n"
END = "<!-- End of the tables. -->\n"
FIRST_RUN = ["sales", "date", "target", "series", "horizon"]
# The command line declares these flags itself.
OTHER_FLAGS = {
    "dataset": "--dataset",
    "data_dir": "--data",
    "recipe": "--recipe",
    "horizon": "--horizon",
    "cutoff": "--cutoff",
}


def as_code(value):
    text = yaml.safe_dump(value, default_flow_style=True, width=999, sort_keys=False)
    return f"`{text.removesuffix('...' + chr(10)).strip()}`"


def table(headings, rows):
    lines = [f"| {' | '.join(cells)} |".replace("|  |", "| |") for cells in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]]) + "\n"


def row(name, setting):
    default = setting.get("default")
    shown = setting.get("unless_set") or ("" if default in (None, [], {}) or name == "features" else as_code(default))
    meaning = setting["meaning"]
    if "choices" in setting and name != "features":
        meaning += f" It takes {', '.join(f'`{choice}`' for choice in setting['choices'])}."
    if setting.get("or_column"):
        meaning += " It may name a column."
    own_flag = flag(name) if "flag" in setting else OTHER_FLAGS.get(name)
    return [f"`{name}`" + (f", `{own_flag}`" if own_flag else ""), shown, meaning]


def topics():
    common = {name: setting for name, setting in declared_settings().items() if setting.get("common")}
    yield "The settings that matter", {name: common[name] for name in FIRST_RUN} | common
    for topic, settings in settings_by_topic().items():
        yield topic, {name: setting for name, setting in settings.items() if name not in common}


def by_grain():
    rows = [
        [f"`{name}`", *(as_code(setting["by_grain"][grain]) for grain in ("week", "month", "quarter"))]
        for name, setting in declared_settings().items()
        if "by_grain" in setting
    ]
    return table(["Setting", "Week or number", "Month or fiscal period", "Quarter"], rows)


def changes(settings):
    return ", ".join(f"`{name}: {as_code(value)[1:]}" for name, value in settings.items() if name != "features")


def by_preset():
    rows = []
    for name, preset in yaml_in("settings/presets.sql", "presets").items():
        sentences = [changes(preset["settings"])]
        sentences += [f"In daily data, {changes(preset['daily'])}"] if "daily" in preset else []
        if families := preset["settings"].get("features"):
            sentences.append(f"The families are {', '.join(families)}")
        for family, names in preset.get("adds_if_set", {}).items():
            sentences.append(f"Setting {' or '.join(f'`{each}`' for each in names)} adds the family {family}")
        rows.append([f"`{name}`", preset["when"], ". ".join(filter(None, sentences)) + "."])
    return table(["Preset", "When it applies", "What it sets"], rows)


def tables():
    sections = {
        topic: table(["Setting and flag", "Default", "Meaning"], [row(*each) for each in settings.items()])
        for topic, settings in topics()
    }
    sections |= {"Defaults by grain": by_grain(), "Presets": by_preset()}
    return "".join(f"\n## {title}\n\n{text}" for title, text in sections.items()) + "\n"


def page_as_declared():
    text = PAGE.read_text(encoding="utf-8")
    return text[: text.index(START)] + START + tables() + text[text.index(END) :]


def test_the_manual_lists_every_setting_as_it_is_declared():
    assert PAGE.read_text(encoding="utf-8") == page_as_declared()


def test_a_default_run_gets_the_declared_defaults():
    set_by = resolved(sales="sales.csv")["set_by"]
    assert set(set_by.values()) == {"data set", "command line"}


def test_the_import_reads_only_declared_settings():
    assert {field.name for field in fields(Options)} - set(declared_settings()) == {"order_columns"}, "which is derived"


if __name__ == "__main__":
    PAGE.write_text(page_as_declared(), encoding="utf-8")
