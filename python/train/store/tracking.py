"""Forecast against actual. The dbt models in reporting/tracking score earlier forecasts, and this feeds them."""

from pathlib import Path

from train.build.warehouse import Warehouse
from train.compat.tracking import add_missing_models, add_missing_tables
from train.sql import literal, parquet
from train.store.runs import Run

# Each published table, and the dbt model that computes it. A model comes after those that it reads.
TRACKING_TABLES = {
    "forecast_vs_actual": "tracking_errors",
    "forecast_accuracy": "tracking_accuracy",
    "override_vs_actual": "tracking_override_errors",
    "override_accuracy": "tracking_override_accuracy",
}
# These keep the rows of runs that are no longer scored.
KEPT_TABLES = ("forecast_accuracy", "override_vs_actual")
OVERRIDE_TABLES = ("applied_overrides", "overridden_forecasts")


def write_tracking(warehouse: Warehouse, runs: list[Run], earlier: dict[str, Path], folder: Path) -> None:
    """Scores these runs afresh. Other runs keep the scores that they have in the `earlier` tables."""
    execute = warehouse.connection.execute
    # Later periods cannot be scored yet, and would only take room.
    has_passed = f"target_period <= {literal(warehouse.label(warehouse.cutoff))}"
    # Not every stored run has this column, so the SQL works it out for all of them from the overrides.
    left_out = literal(warehouse.settings.resolved["model_columns"]["model_forecast"])
    forecasts = parquet(*(run.tables["forecasts"] for run in runs))
    execute(f"""
        create or replace table tracked_forecasts as
        select columns(lambda name: name <> {left_out}) from {forecasts} where {has_passed}
    """)
    add_missing_tables(warehouse)
    track_overrides(warehouse, [run for run in runs if "applied_overrides" in run.tables], has_passed)
    for name in KEPT_TABLES:
        if name in earlier:
            execute(f"create or replace table {name} as from {parquet(earlier[name])}")
        else:
            execute(f"delete from {name}")
    add_missing_models(warehouse, TRACKING_TABLES.values())
    for table, model in TRACKING_TABLES.items():
        warehouse.write_parquet(f"from {model}", folder / f"{table}.parquet")


def track_overrides(warehouse: Warehouse, runs: list[Run], has_passed: str) -> None:
    warehouse.connection.execute("delete from tracked_overrides")
    if not runs:
        return
    applied, forecasts = (parquet(*(run.tables[name] for run in runs)) for name in OVERRIDE_TABLES)
    warehouse.connection.execute(f"""
        insert into tracked_overrides by name
        select run_id, override_id, applied.picks, applied.first_date, applied.last_date, applied.units, applied.factor,
            applied.reason, series_key, origin, target_period, horizon, changed.model_forecast, changed.forecast
        from {forecasts} as changed join {applied} as applied using (run_id, override_id) where {has_passed}
    """)
