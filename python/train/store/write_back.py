"""Loads runs' tables into the database, where the reporting models read them, and publishes the lot."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from train.build.warehouse import Warehouse
from train.build.workspace import Workspace
from train.formats import FORMAT_VERSION
from train.sql import literal, parquet, quoted
from train.store.formats import flush
from train.store.publish import new_snapshot, place, tables_in
from train.store.runs import Run, list_runs, live_run, now
from train.store.tracking import TRACKING_TABLES, write_tracking
from train.threads import connect_duckdb


def write_back(workspace: Workspace, warehouse: Warehouse, run: Run, make_live: bool = False) -> None:
    """Publishes a run's tables beside those of the live forecast, or as it, and marks the run as done."""
    live = run if make_live else live_run(workspace)
    if make_live:
        run.live_at = now()
    flush(run.folder)
    run.save()
    run.status = "succeeded"
    # Beside another source's forecasts this run's tables would mislead, so they stay in its folder.
    if not live or live.source == run.source:
        runs = [run if other.run_id == run.run_id else other for other in list_runs(workspace)]
        with (
            run.timed("publish"),
            transaction(warehouse),
            snapshot_of(workspace, runs, live, shown_runs(runs, live, run)) as snapshot,
        ):
            # Marts that were cut off earlier than the live forecast know less than the tables do already.
            if live and warehouse.knows(live.origin):
                scored = [other for other in runs if other.is_forecast and other.source == run.source]
                scored = scored[-warehouse.settings.resolved["scored_runs"] :]
                write_tracking(warehouse, scored, tracking_of(workspace, live), snapshot)
            else:
                place(tracking_of(workspace, live), snapshot)
            load(warehouse, tables_in(snapshot), runs)
            derived = derive(warehouse, snapshot)
            if live and not warehouse.knows(live.origin):
                # These marts lack the history that leads up to the live forecast, so only the scores are new.
                place({n: p for n, p in tables_in(live.folder / "derived").items() if n != "accuracy"}, snapshot)
            if live:
                place(derived, live.folder / "derived")
    run.save()


def republish(workspace: Workspace, runs: list[Run], live: Run) -> None:
    """Publishes from the runs' folders alone, so that it works when the input or the marts are broken."""
    with snapshot_of(workspace, runs, live, shown_runs(runs, live, live)) as snapshot:
        place(tables_in(live.folder / "derived") | tracking_of(workspace, live), snapshot)


def shown_runs(runs: list[Run], live: Run | None, like: Run) -> list[Run]:
    """The latest run of each other kind and each scenario, then the run that trained the live one, then that."""
    latest = {
        (run.kind, run.scenario): run
        for run in runs
        if run.status == "succeeded" and run.source == like.source and not run.is_forecast
        if not run.explains or (live and run.explains == live.run_id)
    }
    training = [run for run in runs if live and run.run_id == live.trained_by]
    return [*latest.values(), *training, *([live] if live else [])]


@contextmanager
def snapshot_of(workspace: Workspace, runs: list[Run], live: Run | None, shown: list[Run]) -> Iterator[Path]:
    live_id = live.run_id if live else None
    with new_snapshot(workspace, live_id, [run.run_id for run in shown]) as snapshot:
        place({name: path for run in shown if not run.scenario for name, path in run.tables.items()}, snapshot)
        if scenarios := [run.tables["scenarios"] for run in shown if run.scenario]:
            with connect_duckdb() as connection:
                connection.execute(f"copy (from {parquet(*scenarios)}) to {literal(snapshot / 'scenarios.parquet')}")
        pq.write_table(runs_table(runs, live_id), snapshot / "runs.parquet")
        yield snapshot


def tracking_of(workspace: Workspace, live: Run | None) -> dict[str, Path]:
    """The published tables of forecast against actual, if they are of this run's source."""
    previous = live_run(workspace)
    if not (live and previous and previous.source == live.source):
        return {}
    return {name: path for name, path in tables_in(workspace.published).items() if name in TRACKING_TABLES}


@contextmanager
def transaction(warehouse: Warehouse) -> Iterator[None]:
    """Closing the warehouse after an error rolls it back."""
    warehouse.connection.begin()
    yield
    warehouse.connection.commit()


def load(warehouse: Warehouse, files: dict[str, Path], runs: list[Run]) -> None:
    """Makes the database's tables those of a snapshot. Reporting models may read any, so none is dropped."""
    for name in {*TRACKING_TABLES, "scenarios", *(name for run in runs for name in run.tables)} - set(files):
        if warehouse.rows(f"from duckdb_tables() where schema_name = current_schema() and table_name = '{name}'"):
            warehouse.connection.execute(f"delete from {quoted(name)}")
    for name, path in files.items():
        if name not in warehouse.models:
            warehouse.connection.execute(f"create or replace table {quoted(name)} as from {parquet(path)}")


def derive(warehouse: Warehouse, snapshot: Path) -> dict[str, Path]:
    """Writes the dbt models that are published."""
    reporting = [name for name, model in warehouse.models.items() if model.layer == "reporting"]
    names = ["feature_catalog", *(name for name in reporting if name not in TRACKING_TABLES.values())]
    files = {name: snapshot / f"{name}.parquet" for name in names}
    queries = {name: f"from {quoted(name)}" for name in names}
    rollups, largest = map(warehouse.models.get, ("rollups", "history_and_forecast"))
    if rollups and largest and rollups.compiled_sql:
        # The largest view is written first, and is then read from its file instead of being computed again.
        queries["rollups"] = rollups.compiled_sql.replace(largest.relation, parquet(files[largest.name]))
    for name, path in files.items():
        warehouse.write_parquet(queries[name], path)
    return files


def runs_table(runs: list[Run], live_id: str | None) -> pa.Table:
    rows = [
        run.summary()
        | {
            "is_live": run.run_id == live_id,
            "started_at": datetime.fromisoformat(run.started_at).replace(tzinfo=None),
            "notes": "\n".join(run.notes),
            "format_version": FORMAT_VERSION,
            "timings": json.dumps(run.seconds),
            "versions": json.dumps(run.versions),
            "settings": json.dumps(run.settings),
        }
        for run in runs
    ]
    types = {
        "is_live": pa.bool_(),
        "started_at": pa.timestamp("us"),
        "seconds": pa.float64(),
        "format_version": pa.int64(),
    }
    return pa.Table.from_pylist(rows, pa.schema((name, types.get(name, pa.string())) for name in rows[0]))
