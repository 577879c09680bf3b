"""Loads runs' tables into the database, where the reporting models read them, and publishes the lot."""

import json
from datetime import datetime

import pyarrow as pa

from train.build.warehouse import Warehouse
from train.build.workspace import Workspace
from train.sql import literal, quoted
from train.store.formats import FORMAT_VERSION
from train.store.publish import live_run_id, publish
from train.store.runs import Run, list_runs


def write_back(workspace: Workspace, warehouse: Warehouse, run: Run, make_live: bool = False) -> None:
    """Marks a run as done. The tables are the live forecast's, and those of the latest run of each other kind."""
    run.status = "succeeded"
    run.save()
    runs = list_runs(workspace)
    live_id = run.run_id if make_live else live_run_id(workspace)
    live = next((other for other in runs if other.run_id == live_id), None)
    if live and live.source != run.source:
        # This run's tables stay in its folder: beside another source's forecasts they would mislead.
        return
    latest = {
        o.kind: o for o in runs if o.status == "succeeded" and o.source == run.source and "forecasts" not in o.tables
    }
    files = {name: path for shown in [*latest.values(), live] if shown for name, path in shown.tables.items()}

    connection = warehouse.connection
    connection.begin()
    for name in {name for other in runs for name in other.tables} - set(files):
        if warehouse.rows(
            f"from duckdb_tables() where schema_name = current_schema() and table_name = {literal(name)}"
        ):
            connection.execute(f"delete from {quoted(name)}")
    for name, path in files.items():
        connection.execute(f"create or replace table {quoted(name)} as from read_parquet({literal(path)})")
    warehouse.store("runs", runs_table(runs, live_id))
    connection.commit()

    reporting = [name for name, model in warehouse.models.items() if model.layer == "reporting"]
    publish(workspace, warehouse, files, ["runs", "feature_catalog", *reporting], live_id)


def runs_table(runs: list[Run], live_id: str | None) -> pa.Table:
    return pa.table(
        {
            "run_id": [run.run_id for run in runs],
            "kind": [run.kind for run in runs],
            "status": [run.status for run in runs],
            "is_live": [run.run_id == live_id for run in runs],
            "started_at": [datetime.fromisoformat(run.started_at).replace(tzinfo=None) for run in runs],
            "seconds": [float(sum(run.seconds.values())) for run in runs],
            "dataset": pa.array([run.settings.get("dataset") for run in runs], pa.string()),
            "origin": pa.array([run.origin for run in runs], pa.string()),
            "notes": ["\n".join(run.notes) for run in runs],
            "settings": [json.dumps(run.settings) for run in runs],
            "format_version": [FORMAT_VERSION] * len(runs),
        }
    )
