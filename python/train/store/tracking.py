"""Forecast against actual: earlier forecasts, scored by the demand that has arrived since."""

from pathlib import Path

from train.build.warehouse import Warehouse
from train.sql import literal, parquet
from train.store.runs import Run

TRACKING_TABLES = ("forecast_vs_actual", "forecast_accuracy")


def write_tracking(warehouse: Warehouse, runs: list[Run], earlier_accuracy: Path | None, folder: Path) -> None:
    """Scores these runs afresh, because demand gets restated. Other runs keep the accuracy that they had."""
    detail, accuracy = (folder / f"{name}.parquet" for name in TRACKING_TABLES)
    forecasts = parquet(*(run.tables["forecasts"] for run in runs))
    absent = "0" if warehouse.settings.resolved["missing"] == "zero" else "null"
    compared = f"""
        with compared as (
            select forecasts.*, if(demand.series_id is null, {absent}, demand.units)::double as actual
            from {forecasts} as forecasts
            join periods on periods.label = forecasts.target_period and periods.period <= {warehouse.cutoff}
            left join series on series.series_key = forecasts.series_key
            left join demand on demand.series_id = series.series_id and demand.period = periods.period
        )
        select *, forecast - actual as error from compared where actual is not null
    """
    warehouse.connection.execute(f"copy ({compared}) to {literal(detail)}")

    rows = parquet(detail)
    has_interval = {"p10", "p90"} <= {name for name, *_ in warehouse.rows(f"describe from {rows}")}
    kept = f"""
        union all by name
        from {parquet(earlier_accuracy)}
        anti join scored using (run_id, horizon)
    """
    scores = f"""
        with scored as (
            select
                run_id, origin, horizon, target_period, count(*) as row_count,
                sum(actual) as actual, sum(forecast) as forecast,
                avg(abs(error)) as mae, sqrt(avg(error * error)) as rmse,
                sum(abs(error)) / nullif(sum(actual), 0) as wape, sum(error) / nullif(sum(actual), 0) as bias,
                {"avg((actual between p10 and p90)::int)" if has_interval else "null::double"} as coverage
            from {rows}
            group by run_id, origin, horizon, target_period
        )
        from scored {kept if earlier_accuracy else ""}
    """
    warehouse.connection.execute(f"copy (from ({scores}) order by origin, run_id, horizon) to {literal(accuracy)}")
