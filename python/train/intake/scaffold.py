"""Write a workspace: a small dbt project of the user's own, with Shelfcast's models as a package inside it."""

import os
import shutil
from collections.abc import Mapping
from pathlib import Path
from textwrap import indent
from typing import Any

import yaml

from train.build.workspace import Workspace, bundled_project
from train.errors import ShelfcastError
from train.intake.declared import INPUTS, import_and_tell
from train.postgres.snapshot import is_relation

PACKAGE_COPY = Path("packages", "shelfcast")
PATH_SETTINGS = [*(name for name in INPUTS if name != "holidays"), "data_dir"]
PROJECT = """\
# `dbt build` makes the features, and `python -m train` forecasts from them.
name: shelfcast_workspace
profile: shelfcast

# Your own features go here, as SQL.
model-paths: [models]
# A copy of Shelfcast's models, so that a clone builds without `dbt deps`. `init --upgrade` renews it.
packages-install-path: packages

flags:
  send_anonymous_usage_stats: false
  # Macros decide which models are enabled, and dbt's partial parse misses an edit of them.
  partial_parse: false

# Each flag of `python -m train run` is a setting here, with _ in place of -.
vars:
  shelfcast:
"""
IGNORED = ["/target/", "/logs/", "/runs/", "/published/", "/report.html", ".user.yml"]
IGNORED += ["/forecasts.csv", "/submission.csv", "/order_list.csv", "/orders.xlsx"]


def create_workspace(folder: Path, settings: Mapping[str, Any]) -> list[str]:
    """Returns the inputs that lie outside the folder, and so will not travel with it."""
    for taken in ("dbt_project.yml", "profiles.yml", PACKAGE_COPY):
        if (folder / taken).exists():
            raise ShelfcastError(f"{folder / taken} exists already. Choose another folder, or pass --upgrade.")
    detected = import_and_tell(Workspace(folder, bundled_project()), settings) or {}
    settings = {**settings, **detected}
    if settings.get("grain") != "week":
        settings.pop("week_start", None)
    if settings.setdefault("dataset", "sample") == "sample" and "data_dir" not in settings:
        _copy_sample(folder / "data")
        settings.setdefault("sample_stock", True)
    outside: list[str] = []
    for name in settings.keys() & PATH_SETTINGS:
        settings[name] = _relative(settings[name], folder, outside)

    _copy_package(folder)
    (folder / "models").mkdir(exist_ok=True)
    (folder / "models" / ".gitkeep").touch()
    shutil.copyfile(bundled_project() / "profiles.yml", folder / "profiles.yml")
    _ignore_outputs(folder / ".gitignore")
    variables = yaml.safe_dump(settings, allow_unicode=True, sort_keys=False, width=1000)
    (folder / "dbt_project.yml").write_text(PROJECT + indent(variables, "    "), encoding="utf-8")
    return outside


def upgrade_workspace(folder: Path) -> None:
    if not (folder / PACKAGE_COPY / "dbt_project.yml").is_file():
        raise ShelfcastError(f"{folder} is not a workspace: it has no {PACKAGE_COPY}. Run init without --upgrade.")
    shutil.rmtree(folder / PACKAGE_COPY)
    _copy_package(folder)


def _copy_package(folder: Path) -> None:
    source, copy = bundled_project(), folder / PACKAGE_COPY
    copy.mkdir(parents=True)
    shutil.copyfile(source / "dbt_project.yml", copy / "dbt_project.yml")
    shutil.copytree(
        source / "dbt_project",
        copy / "dbt_project",
        ignore=shutil.ignore_patterns("__pycache__"),
        copy_function=shutil.copyfile,
    )


def _copy_sample(data: Path) -> None:
    files = sorted((bundled_project() / "data").glob("*.csv"))
    for file in files:
        if (data / file.name).exists():
            raise ShelfcastError(f"{data / file.name} is where the sample would go. To use it, pass --sales.")
    data.mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copyfile(file, data / file.name)


def _relative(paths: str | list[str], folder: Path, outside: list[str]) -> str | list[str]:
    if not isinstance(paths, str):
        return [str(_relative(path, folder, outside)) for path in paths]
    if is_relation(paths):
        return paths
    path = Path(paths).absolute()
    for candidate in (Path(os.path.normpath(path)), path.resolve()):
        if candidate.is_relative_to(folder):
            return candidate.relative_to(folder).as_posix()
    outside.append(str(path))
    return str(path)


def _ignore_outputs(path: Path) -> None:
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    path.write_text("".join(f"{line}\n" for line in lines + [n for n in IGNORED if n not in lines]), encoding="utf-8")
