"""Changes a built workspace in place, which spares a test the ten seconds of another build."""

import json

import pyarrow.parquet as pq

from train.build.warehouse import open_warehouse


def execute(workspace, sql, *values):
    with open_warehouse(workspace) as warehouse:
        warehouse.connection.execute(sql, values)


def multiply_demand_after(workspace, period, factor):
    execute(workspace, "update demand set units = ? * units where period > ?", factor, period)
    labels = "update target_features set actual = $1 * actual, label_units = $1 * label_units where period > $2"
    execute(workspace, labels, factor, period)


def set_trainer_settings(workspace, **settings):
    for name, value in settings.items():
        execute(workspace, "update settings set value = ? where name = ?", json.dumps(value), name)


def published(workspace, table):
    return pq.read_table(workspace.published / f"{table}.parquet").to_pandas()
