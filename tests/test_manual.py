"""The manual's links lead somewhere, and the commands, flags and settings that it shows exist."""

import re
import shlex

import click
import pytest

from running import ROOT
from train.build.declared import declared_settings
from train.cli import main

README = ROOT / "README.md"
PAGES = [README, ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CODE_BLOCK = re.compile(r"```.*?```", re.DOTALL)
# The manual names these in its prose too. They belong to pip, dbt and the benchmarks.
OTHER_PROGRAMS_FLAGS = {"--force-reinstall", "--no-partial-parse", "--vars", "--real", "--no-release", "--when"}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def prose(page):
    return CODE_BLOCK.sub("", page.read_text(encoding="utf-8"))


def links(page):
    """The file and the anchor of each link."""
    targets = [target.partition("#") for target in re.findall(r"\]\(([^)]+)\)", prose(page))]
    return [((page.parent / path).resolve() if path else page, anchor) for path, _, anchor in targets]


def anchors(page):
    """The headings, as GitHub spells them in an address."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def command_lines(page):
    """The words after `python -m train` in each example, up to a comment or the shell's next step."""
    text = page.read_text(encoding="utf-8").replace("\\\n", " ")
    return [shlex.split(line, comments=True) for line in re.findall(r"python -m train\b([^`\n>|]*)", text)]


def subcommands(command):
    context = click.Context(command)
    names = command.list_commands(context) if isinstance(command, click.Group) else []
    return {name: command.get_command(context, name) for name in names}


def flags(command):
    return {"--help", *(flag for parameter in command.params for flag in parameter.opts)}


def flags_at_any_depth(command):
    return flags(command).union(*map(flags_at_any_depth, subcommands(command).values()))


@each_page
def test_every_link_leads_to_a_file_and_a_heading(page):
    broken = [link for link in links(page) if not link[0].exists() or (link[1] and link[1] not in anchors(link[0]))]
    assert broken == []


def test_the_readme_links_to_every_page():
    assert set(PAGES) - {path for path, _ in links(README)} == {README}


@each_page
def test_every_example_has_a_real_command_with_its_own_flags(page):
    for words in command_lines(page):
        if words[:1] == ["COMMAND"]:
            continue
        command, rest = main, words
        while rest and subcommands(command) and not rest[0].startswith("-"):
            assert rest[0] in subcommands(command), words
            command, rest = subcommands(command)[rest[0]], rest[1:]
        assert {word for word in rest if word.startswith("--")} <= flags(command), words


@each_page
def test_every_flag_and_setting_that_is_named_exists(page):
    named_flags = set(re.findall(r"`(--[a-z-]+)", prose(page)))
    assert named_flags - flags_at_any_depth(main) - OTHER_PROGRAMS_FLAGS == set()
    named_settings = set(re.findall(r"--set '?([a-z_]+)=", page.read_text(encoding="utf-8")))
    assert named_settings - set(declared_settings()) == set()
