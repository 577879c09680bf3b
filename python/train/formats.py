"""The version of everything that is stored, and the way to read its JSON files."""

import json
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
