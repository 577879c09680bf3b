"""Safe ways to write what is stored."""

import json
import os
from pathlib import Path
from typing import Any

from train.formats import FORMAT_VERSION


def write_versioned(path: Path, content: dict[str, Any]) -> None:
    """Replaces the file in one step, so that a reader sees the old content or the new."""
    draft = path.with_suffix(".draft")
    with draft.open("w", encoding="utf-8") as file:
        json.dump({"format_version": FORMAT_VERSION} | content, file, indent=1, default=str)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


def flush(folder: Path) -> None:
    """Forces a folder's files onto the disk, so that a power cut cannot leave a record of files that are empty."""
    for path in folder.rglob("*"):
        if path.is_file():
            with path.open("rb+") as file:
                os.fsync(file.fileno())
