"""Changes a built workspace in place, which spares a test the ten seconds of another build."""

import json

import duckdb
import pyarrow.parquet as pq


def execute(workspace, sql, *values):
    with duckdb.connect(workspace.own_database) as connection:
        connection.execute(sql, values)


def set_trainer_settings(workspace, **settings):
    for name, value in settings.items():
        execute(workspace, "update settings set value = ? where name = ?", json.dumps(value), name)


def published(workspace, table):
    return pq.read_table(workspace.published / f"{table}.parquet").to_pandas()
