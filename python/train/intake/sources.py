"""Import every file, table and query that the settings name. Files that have not changed are not read again."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from typing import Any

import duckdb

from train.build.declared import settings_that
from train.errors import MachineFault, ShelfcastError
from train.files import Reader, Source, digest, find_files, stamp
from train.intake.attributes import import_attributes
from train.intake.events_and_drivers import import_drivers, import_events
from train.intake.incoming import import_incoming
from train.intake.job import Import
from train.intake.options import Options
from train.intake.overrides import import_overrides
from train.intake.plans import import_plans
from train.intake.public_holidays import import_holidays
from train.intake.sales import import_sales
from train.intake.summary import Summary, forget, recall, remember
from train.plurals import counted
from train.postgres.snapshot import Relation, snapshot
from train.sql import literal
from train.threads import connect_duckdb


def import_sources(settings: Mapping[str, Any], folder: Path) -> Summary:
    """Write sales, attributes_N, plans, events, drivers, incoming, overrides and holidays into `folder`, as Parquet."""
    options = Options.of(settings)
    summary = Summary()
    inputs = _inputs(options)
    with snapshot(settings.get("source_url"), list(chain(*inputs.values())), options.timezone) as relations:
        files = _find(inputs, relations, folder, summary)
        stamps = [[stamp(path) for path in paths if isinstance(path, Path)] for paths in files.values()]
        # Nothing tells whether a database has changed, so it is always read afresh.
        if not (known := None if relations else recall(folder, _fingerprint(options, stamps))):
            try:
                _import(options, files, folder, summary, settings.get("memory_limit"))
                # dbt asks again, with what was detected here among its settings.
                resolved = Options.of({**settings, **summary.settings})
                remember(folder, summary, [_fingerprint(each, stamps) for each in (options, resolved)])
            except (OSError, duckdb.IOException, duckdb.OutOfMemoryException) as error:
                raise MachineFault(f"{folder}: the import failed ({error}). Check the room and rights there.") from None
    summary = known or summary
    set_by_user = [name for name in settings_that("detected") if name in settings]
    detected = {name: value for name, value in summary.settings.items() if name not in set_by_user}
    return replace(summary, settings=detected)


def _inputs(options: Options) -> dict[str, tuple[str, ...]]:
    return {
        "sales": options.sales,
        "plans": options.plans_file,
        "events": options.events_file,
        "drivers": options.drivers_file,
        "incoming": options.incoming_file,
        "overrides": options.overrides_file,
    } | {f"attributes_{n}": (source,) for n, source in enumerate(options.attributes_file, 1)}


def _find(
    inputs: dict[str, tuple[str, ...]], relations: dict[str, Relation], folder: Path, summary: Summary
) -> dict[str, list[Source]]:
    files: dict[str, list[Source]] = {}
    for name, sources in inputs.items():
        found: list[Source] = []
        passed_over: list[Path] = []
        for source in sources:
            if source in relations:
                found.append(relations[source])
                continue
            readable, unknown = find_files([source])
            found += readable
            passed_over += unknown
        files[name] = list(dict.fromkeys(found))
        if passed_over:
            summary.warnings.append(
                f"Not read: {counted(len(passed_over), 'file')} of no known type, first {passed_over[0]}."
            )
    # A folder of sales may also hold the other files.
    others = {path for name, paths in files.items() if name != "sales" for path in paths if isinstance(path, Path)}
    files["sales"] = [path for path in files["sales"] if path not in others] or files["sales"]
    for path in files["sales"]:
        if isinstance(path, Path) and path.resolve().is_relative_to(folder.resolve()):
            raise ShelfcastError(f"{folder}: the run's output lies among the sales files. Keep --out elsewhere.")
    return files


def _fingerprint(options: Options, stamps: list) -> str:
    if options.grain == "number":
        options = replace(options, week_start=None)
    return digest(asdict(options), stamps, version("shelfcast"), options.holidays and version("holidays"))


def _import(
    options: Options, files: dict[str, list[Source]], folder: Path, summary: Summary, memory_limit: str | None
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with connect_duckdb() as db:
        db.execute("set temp_directory = ?", [str(folder / ".spill")])
        db.execute("set preserve_insertion_order = false; set enable_progress_bar = false")
        if memory_limit:
            try:
                db.execute("set memory_limit = ?", [str(memory_limit)])
            except duckdb.Error:
                raise ShelfcastError(f'memory_limit "{memory_limit}" is no size. Write it like 4GB.') from None
        reader = Reader(db, folder / ".cells", options.dialect, summary.lines, summary.warnings)
        job = Import(db, reader, options, summary)
        sales = import_sales(job, files["sales"]) if files["sales"] else None
        if sales and isinstance(first := files["sales"][0], Relation):
            summary.sql_types = dict(zip(first.headings, first.types, strict=True))
        import_attributes(job, [paths for name, paths in files.items() if name.startswith("attributes")], sales)
        import_plans(job, files["plans"], sales)
        if files["events"]:
            import_events(job, files["events"])
        if files["drivers"]:
            import_drivers(job, files["drivers"], sales)
        if files["incoming"]:
            import_incoming(job, files["incoming"])
        if files["overrides"]:
            import_overrides(job, files["overrides"])
        if options.holidays:
            import_holidays(job, options.holidays, sales)
        forget(folder)
        for name, query in job.outputs.items():
            db.execute(f"copy ({query}) to {literal(folder / f'{name}.parquet')} (format parquet)")
        reader.forget_unused()
