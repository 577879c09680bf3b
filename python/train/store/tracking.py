"""Forecast against actual. The dbt models in reporting/tracking score earlier forecasts, and this feeds them."""

from pathlib import Path

from train.build.warehouse import Warehouse
from train.compat.tracking import add_missing_models
from train.sql import literal, parquet
from train.store.runs import Run

# Each published table, and the dbt model that computes it. A model comes after those that it reads.
TRACKING_TABLES = {"forecast_vs_actual": "tracking_errors", "forecast_accuracy": "tracking_accuracy"}


def write_tracking(warehouse: Warehouse, runs: list[Run], earlier_accuracy: Path | None, folder: Path) -> None:
    """Scores these runs afresh. Other runs keep the accuracy that they had."""
    execute = warehouse.connection.execute
    forecasts, cutoff = parquet(*(run.tables["forecasts"] for run in runs)), warehouse.label(warehouse.cutoff)
    # Later periods cannot be scored yet, and would only take room.
    execute(f"create or replace table tracked_forecasts as from {forecasts} where target_period <= {literal(cutoff)}")
    if earlier_accuracy:
        execute(f"create or replace table forecast_accuracy as from {parquet(earlier_accuracy)}")
    else:
        execute("delete from forecast_accuracy")
    add_missing_models(warehouse, TRACKING_TABLES.values())
    for table, model in TRACKING_TABLES.items():
        execute(f"copy {model} to {literal(folder / f'{table}.parquet')}")
