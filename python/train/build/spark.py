"""Marts built on Spark arrive as Parquet. Views over it make a database that the trainer reads like any other."""

import json
import shutil
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from train.build.dbt import build
from train.build.warehouse import Node, check_whole
from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.extras import require
from train.sql import parquet, quoted
from train.threads import connect_duckdb


def build_on_spark(workspace: Workspace, settings: Mapping[str, Any]) -> None:
    if workspace.flags.target:
        raise ShelfcastError('--engine spark builds the dbt target "spark". Leave out --dbt-target.')
    require("dbt.adapters.spark", "spark")
    # Spark refuses to create a table over files that its catalog has forgotten.
    tables = workspace.spark / "in-memory"
    shutil.rmtree(tables, ignore_errors=True)
    build(on_target(workspace, "spark"), settings)
    shutil.rmtree(tables, ignore_errors=True)


def take_over_spark_marts(workspace: Workspace) -> None:
    """Makes a Spark build the workspace's marts, if it is the latest build."""
    handover, marts, database = workspace.spark / "handover", workspace.spark / "marts", workspace.own_database
    log = handover / "build_log"
    if not log.is_dir() or (database.is_file() and database.stat().st_mtime > log.stat().st_mtime):
        return
    draft = database.with_suffix(".draft")
    draft.unlink(missing_ok=True)
    with connect_duckdb(draft) as connection:
        # With no compiled SQL: it is in Spark's dialect, and cannot be run again here.
        connection.execute(
            f"""create table build_log as
            select node, name, path, name as relation, 'table' as materialized, []::varchar[] as parents, status,
                0::double as finished_at, '' as compiled_sql
            from {parquet_folder(log)}"""
        )
        check_whole([Node(*row) for row in connection.sql("from build_log").fetchall()])
        names = connection.sql(f"select name from {parquet_folder(log)} where is_handed_over").fetchall()
        # Moved, so that the next Spark build cannot change the files behind the views.
        for old in (database, database.with_suffix(".duckdb.wal")):
            old.unlink(missing_ok=True)
        shutil.rmtree(marts, ignore_errors=True)
        handover.rename(marts)
        for (name,) in names:
            connection.execute(f"create view {quoted(name)} as from {parquet_folder(marts / name)}")
        ((given,),) = connection.sql("select value from settings where name = 'given'").fetchall()
    draft.replace(database)
    build(on_target(workspace, None), json.loads(given), "--select", "package:shelfcast,shelfcast.reporting")


def on_target(workspace: Workspace, target: str | None) -> Workspace:
    return replace(workspace, profile=replace(workspace.profile, target=target))


def parquet_folder(folder: Path) -> str:
    return parquet(*sorted(folder.glob("*.parquet")))
