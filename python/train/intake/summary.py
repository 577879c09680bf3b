"""What an import found, and its record beside the imported files."""

import json
import re
from collections.abc import Set
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

RECORD = "import.json"


@dataclass
class Summary:
    """`settings` holds what was detected, to lay over the user's own."""

    settings: dict[str, Any] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    subjects: dict[str, list[str]] = field(default_factory=dict)
    """What a message is about, where its words do not settle that. One without subjects is said on every run."""
    sql_types: dict[str, str] = field(default_factory=dict)
    """By heading, if the sales come from a database. The package `shelfcast` gives a result's keys these types."""

    def warn_every_run(self, warning: str) -> None:
        """For what bears on the coming forecast or orders, however long it has been so."""
        self.warnings.append(warning)
        self.subjects[warning] = []

    def subjects_of(self, message: str) -> list[str]:
        # A row moves about in a file that is exported anew each night.
        own_words = [re.sub(r"\b(line|row) \d+", "", message)] if message in self.warnings else []
        return self.subjects.get(message, own_words)

    def news(self, messages: list[str], told: Set[str]) -> list[str]:
        """The messages, without those whose subjects have all been told."""
        return [each for each in messages if not (subjects := self.subjects_of(each)) or set(subjects) - set(told)]


def remember(folder: Path, summary: Summary, fingerprints: list[str]) -> None:
    (folder / "warnings.json").write_text(json.dumps(summary.warnings))
    sizes = {path.name: path.stat().st_size for path in folder.glob("*.parquet")}
    unfinished = folder / f"{RECORD}.tmp"
    unfinished.write_text(json.dumps({"fingerprints": fingerprints, "sizes": sizes, "summary": asdict(summary)}))
    unfinished.replace(folder / RECORD)


def recall(folder: Path, fingerprint: str) -> Summary | None:
    """The last import's summary, if it read the same files in the same way and its output is still whole."""
    try:
        record = json.loads((folder / RECORD).read_text())
        whole = all((folder / name).stat().st_size == size for name, size in record["sizes"].items())
        return Summary(**record["summary"]) if whole and fingerprint in record["fingerprints"] else None
    except (OSError, ValueError, KeyError):
        return None


def last_summary(folder: Path) -> Summary:
    try:
        return Summary(**json.loads((folder / RECORD).read_text())["summary"])
    except (OSError, ValueError, KeyError):
        return Summary()


def forget(folder: Path) -> None:
    try:
        imported = json.loads((folder / RECORD).read_text())["sizes"]
    except (OSError, ValueError, KeyError):
        imported = []
    for name in [RECORD, *imported]:
        (folder / name).unlink(missing_ok=True)
