"""Import every file that the settings name, unless nothing has changed since the last time."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import duckdb

from train.build.declared import settings_that
from train.errors import MachineFault, ShelfcastError
from train.files import Reader, digest, find_files, stamp
from train.intake.attributes import import_attributes
from train.intake.events_and_drivers import import_drivers, import_events
from train.intake.incoming import import_incoming
from train.intake.job import Import, counted
from train.intake.options import Options
from train.intake.overrides import import_overrides
from train.intake.plans import import_plans
from train.intake.public_holidays import import_holidays
from train.intake.sales import import_sales
from train.intake.summary import Summary, forget, recall, remember
from train.sql import literal


def import_sources(settings: Mapping[str, Any], folder: Path) -> Summary:
    """Write sales, attributes_N, plans, events, drivers, incoming, overrides and holidays into `folder`, as Parquet."""
    options = Options.of(settings)
    summary = Summary()
    files = _find(options, folder, summary)
    stamps = [[stamp(path) for path in paths] for paths in files.values()]
    if not (known := recall(folder, _fingerprint(options, stamps))):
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


def _find(options: Options, folder: Path, summary: Summary) -> dict[str, list[Path]]:
    sources = {
        "sales": options.sales,
        "plans": options.plans_file,
        "events": options.events_file,
        "drivers": options.drivers_file,
        "incoming": options.incoming_file,
        "overrides": options.overrides_file,
    } | {f"attributes_{n}": (source,) for n, source in enumerate(options.attributes_file, 1)}
    files = {}
    for name, paths in sources.items():
        files[name], passed_over = find_files(paths)
        if passed_over:
            summary.warnings.append(
                f"Not read: {counted(len(passed_over), 'file')} of no known type, first {passed_over[0]}."
            )
    # A folder of sales may also hold the other files.
    others = {path for name, paths in files.items() if name != "sales" for path in paths}
    files["sales"] = [path for path in files["sales"] if path not in others] or files["sales"]
    for path in files["sales"]:
        if path.resolve().is_relative_to(folder.resolve()):
            raise ShelfcastError(f"{folder}: the run's output lies among the sales files. Keep --out elsewhere.")
    return files


def _fingerprint(options: Options, stamps: list) -> str:
    if options.grain == "number":
        options = replace(options, week_start=None)
    return digest(asdict(options), stamps, version("shelfcast"), options.holidays and version("holidays"))


def _import(
    options: Options, files: dict[str, list[Path]], folder: Path, summary: Summary, memory_limit: str | None
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with duckdb.connect() as db:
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
