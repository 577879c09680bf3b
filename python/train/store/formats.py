"""The version of everything that is stored, and safe ways to read and write its JSON files."""

import json
import os
from pathlib import Path
from typing import Any

from train.errors import NewerFormat, ShelfcastError

FORMAT_VERSION = 2


def read_versioned(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        version = int(content["format_version"])
    except (ValueError, KeyError, TypeError) as error:
        raise ShelfcastError(f"{path} is damaged ({error}). Restore it, or delete its folder.") from error
    if version > FORMAT_VERSION:
        raise NewerFormat(
            f"{path} has format {version}, and this Shelfcast reads up to {FORMAT_VERSION}. "
            "Upgrade Shelfcast, or use another --out."
        )
    return content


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
