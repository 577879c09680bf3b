"""The note that a dbt build leaves for each target, which says where it put the marts."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from train.errors import ShelfcastError


@dataclass(frozen=True)
class BuildNote:
    database: str | None = None
    """None stands for the workspace's own."""
    schema: str = "main"
    target: str | None = None
    downstream: list[str] = field(default_factory=list)
    """The user's tables that are built on the trainer's."""


def notes_in(*folders: Path) -> list[BuildNote]:
    """The newest first."""
    paths = {path for folder in folders for path in (*folder.glob("shelfcast.json"), *folder.glob("shelfcast.*.json"))}
    return [read_note(path) for path in sorted(paths, key=lambda path: path.stat().st_mtime_ns, reverse=True)]


def read_note(path: Path) -> BuildNote:
    try:
        return BuildNote(**json.loads(path.read_text(encoding="utf-8")))
    except (ValueError, TypeError):
        raise ShelfcastError(f"{path} is damaged. Delete it, and run `dbt build`.") from None
