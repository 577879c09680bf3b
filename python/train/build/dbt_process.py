"""dbt's own command line, less the work that is the same on every start. `build/dbt.py` runs this file.

It loads dbt first and then reads its arguments, so that loading overlaps with the import of the user's files.
"""

import gc
import hashlib
import json
import marshal
import os
import pickle
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

MOST_TEMPLATES = 4000


class TemplateCache:
    """Parsed and compiled Jinja, by its text. It lies beside Python's own bytecode, and is as safe to delete."""

    def __init__(self, version: str) -> None:
        self.path = Path(__file__).parent / "__pycache__" / f"jinja.{sys.implementation.cache_tag}.{version}.bin"
        self.entries: dict[bytes, bytes] = {}
        with suppress(OSError, EOFError, ValueError, TypeError):
            self.entries = dict(marshal.loads(self.path.read_bytes()))
        self.has_grown = False

    def get(self, key: object, make: Callable[[], bytes]) -> bytes:
        digest = hashlib.sha256(repr(key).encode()).digest()
        if digest not in self.entries:
            self.entries[digest], self.has_grown = make(), True
        return self.entries[digest]

    def save(self) -> None:
        if self.has_grown:
            with suppress(OSError):
                self.path.parent.mkdir(exist_ok=True)
                draft = self.path.with_suffix(f".{os.getpid()}")
                draft.write_bytes(marshal.dumps(list(self.entries.items())[-MOST_TEMPLATES:]))
                draft.replace(self.path)


def cache_templates() -> TemplateCache:
    import jinja2
    from dbt.version import __version__ as dbt_version

    cache = TemplateCache(f"{dbt_version}-{jinja2.__version__}")
    parse, compile_ = jinja2.Environment.parse, jinja2.Environment.compile

    def cached_parse(environment: Any, source: str, *rest: Any) -> Any:
        def make() -> bytes:
            return pickle.dumps(parse(environment, source, *rest).set_environment(None))  # type: ignore[arg-type]

        return pickle.loads(cache.get(("parse", type(environment), source, rest), make))

    def cached_compile(environment: Any, source: Any, *rest: Any, **options: Any) -> Any:
        if not isinstance(source, str) or rest or options:
            return compile_(environment, source, *rest, **options)
        key = ("compile", type(environment), source)
        return marshal.loads(cache.get(key, lambda: marshal.dumps(compile_(environment, source))))

    jinja2.Environment.parse, jinja2.Environment.compile = cached_parse, cached_compile  # type: ignore[method-assign, assignment]
    return cache


def skip_folders(folders: list[str]) -> None:
    """dbt parses a model to learn that it is switched off. These are left out as if .dbtignore named them."""
    from dbt.parser import read_files
    from pathspec import GitIgnoreSpec

    declared, skipped = read_files.generate_dbt_ignore_spec, GitIgnoreSpec.from_lines(folders)
    read_files.generate_dbt_ignore_spec = lambda root: skipped + spec if (spec := declared(root)) else skipped


def drop_debug_events() -> None:
    """dbt formats each of its thousands of debug messages before it sees that no log wants them."""
    from dbt_common.events.event_manager import EventManager

    fire = EventManager.fire_event

    def fire_unless_debug(manager: Any, event: Any, level: Any = None, *rest: Any, **options: Any) -> None:
        if (level or event.level_tag()) != "debug":
            fire(manager, event, level, *rest, **options)

    EventManager.fire_event = fire_unless_debug  # type: ignore[method-assign, assignment]


def exit_with_parent() -> None:
    """Standard input is a pipe from the parent, so dbt ends when it does, even by SIGKILL, and frees the database."""
    os.read(0, 1)
    os._exit(1)


def main() -> None:
    # dbt makes many objects and little garbage.
    gc.set_threshold(1_000_000, 50, 100)
    cache = cache_templates()
    from dbt.cli.main import cli

    if not (line := sys.stdin.readline()):
        return
    request = json.loads(line)
    threading.Thread(target=exit_with_parent, daemon=True).start()
    drop_debug_events()
    os.environ.update(request["environment"])
    if request["unused_folders"]:
        skip_folders(request["unused_folders"])
    try:
        cli(request["arguments"])
    finally:
        cache.save()
        gc.freeze()


if __name__ == "__main__":
    main()
