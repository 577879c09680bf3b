"""What makes dbt quicker in our own process. None of it changes what dbt builds. docs/speed.md has the savings."""

import atexit
import gc
import marshal
import os
import pickle
from dataclasses import MISSING
from importlib.metadata import version
from pathlib import Path
from types import CodeType
from typing import Any

from train.build.template_cache import TemplateCache
from train.build.workspace import bundled_project

SWITCH = "SHELFCAST_PLAIN_DBT"
# Add a version, here and in materializations.sql, once tests/dbt_project/test_plain_dbt.py passes with it.
KNOWN_VERSIONS = {"dbt-core": ("1.11.",), "dbt-common": ("1.39.",), "jinja2": ("3.1.",), "mashumaro": ("3.14",)}
# Python's own 700 has it search for garbage all the time, though dbt keeps most of what it makes.
OBJECTS_BETWEEN_COLLECTIONS = 1_000_000


def apply_patches() -> None:
    versions = {package: version(package) for package in KNOWN_VERSIONS}
    if not os.environ.get(SWITCH) and all(versions[name].startswith(known) for name, known in KNOWN_VERSIONS.items()):
        collect_garbage_rarely()
        cache_templates("-".join(versions.values()))
        drop_debug_events()
        leave_defaults_out_of_schemas()


def collect_garbage_rarely() -> None:
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    import dbt.cli.main  # noqa: F401

    # What dbt has loaded stays to the end, so no search need go through it.
    gc.freeze()
    # Python would otherwise search all objects once more as it exits.
    atexit.register(gc.freeze)


def cache_templates(versions: str) -> None:
    """dbt parses and compiles the same macros and models on every start."""
    import dbt.include
    from jinja2 import Environment

    if not (hasattr(Environment, "parse") and hasattr(Environment, "compile")):
        return
    parse, compile_ = Environment.parse, Environment.compile
    cache = TemplateCache(versions, [bundled_project() / "dbt_project", *map(Path, dbt.include.__path__)])
    # What may not be kept on disk comes again and again too, such as the column names in tests.
    in_memory: dict[object, CodeType] = {}

    def cached_parse(environment: Any, source: Any, *rest: Any, **options: Any) -> Any:
        def make() -> bytes:
            return pickle.dumps(parse(environment, source).set_environment(None))  # type: ignore[arg-type]

        is_usual_call = isinstance(source, str) and not rest and not options
        kept = cache.get(source, ("parse", type(environment)), make) if is_usual_call else None
        return pickle.loads(kept) if kept else parse(environment, source, *rest, **options)

    def cached_compile(environment: Any, source: Any, *rest: Any, **options: Any) -> Any:
        def make() -> bytes:
            return marshal.dumps(compile_(environment, source))

        if not isinstance(source, str) or rest or options:
            return compile_(environment, source, *rest, **options)
        variant = ("compile", type(environment))
        if (source, variant) not in in_memory:
            in_memory[source, variant] = marshal.loads(cache.get(source, variant, make) or make())
        return in_memory[source, variant]

    Environment.parse, Environment.compile = cached_parse, cached_compile  # type: ignore[method-assign, assignment]
    atexit.register(cache.save)


def drop_debug_events() -> None:
    """dbt formats each of its thousands of debug messages before it sees that no log wants them."""
    try:
        from dbt_common.events.event_manager import EventManager

        fire = EventManager.fire_event
    except (ImportError, AttributeError):
        return

    def fire_unless_debug(manager: Any, event: Any, level: Any = None, *rest: Any, **options: Any) -> None:
        if (level or event.level_tag()) != "debug":
            fire(manager, event, level, *rest, **options)

    EventManager.fire_event = fire_unless_debug  # type: ignore[method-assign, assignment]


def leave_defaults_out_of_schemas() -> None:
    """To write each default into its JSON schemas, dbt has a class compiled. Its validation reads no default."""
    from mashumaro.jsonschema import schema

    if hasattr(schema, "_default"):
        schema._default = lambda *arguments: MISSING
