"""What an import found, and its record beside the imported files."""

import json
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


def forget(folder: Path) -> None:
    try:
        imported = json.loads((folder / RECORD).read_text())["sizes"]
    except (OSError, ValueError, KeyError):
        imported = []
    for name in [RECORD, *imported]:
        (folder / name).unlink(missing_ok=True)
