"""Parsed and compiled Jinja, kept between dbt's starts. It lies beside Python's bytecode, and is as safe to delete."""

import hashlib
import marshal
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path

FOLDER = Path(__file__).parent / "__pycache__"
# Several times what the project and dbt hold, so that only the templates of earlier edits are dropped.
MOST_TEMPLATES = 4000


class TemplateCache:
    """Every user of the install can read it, so it keeps only templates that stand in the files of `sources`.

    dbt also runs Jinja on a user's own models, and on each value in profiles.yml, such as a password.
    """

    def __init__(self, version: str, sources: Iterable[Path]) -> None:
        self.path = FOLDER / f"templates.{sys.implementation.cache_tag}.{version}.bin"
        self.sources = list(sources)
        self.entries: dict[bytes, bytes] = {}
        with suppress(OSError, EOFError, ValueError, TypeError):
            self.entries = dict(marshal.loads(self.path.read_bytes()))
        self.has_grown = False

    @cached_property
    def installed_text(self) -> str:
        files = (path for folder in self.sources for pattern in ("*.sql", "*.yml") for path in folder.rglob(pattern))
        return "\0".join(path.read_bytes().decode(errors="replace") for path in files if path.is_file())

    def is_installed(self, template: str) -> bool:
        # Plain text is never kept: a password may be a word that also occurs in our files.
        return ("{{" in template or "{%" in template) and template in self.installed_text

    def get(self, template: str, variant: object, make: Callable[[], bytes]) -> bytes | None:
        """What `make` gives for this template and variant, or None if the template may not be kept."""
        digest = hashlib.sha256(repr((template, variant)).encode()).digest()
        if digest not in self.entries and self.is_installed(template):
            self.entries[digest], self.has_grown = make(), True
        return self.entries.get(digest)

    def save(self) -> None:
        if self.has_grown:
            with suppress(OSError):
                FOLDER.mkdir(exist_ok=True)
                draft = self.path.with_suffix(f".{os.getpid()}")
                draft.write_bytes(marshal.dumps(list(self.entries.items())[-MOST_TEMPLATES:]))
                draft.replace(self.path)


def delete_unsafe_caches() -> None:
    """Earlier releases kept every template under this name, with the values of profiles.yml among them."""
    for path in FOLDER.glob("jinja.*"):
        with suppress(OSError):
            path.unlink()
