"""A run's results as the tables that people read: series under their own keys, periods as dates."""

import numpy as np
import pyarrow as pa

from train.build.warehouse import Warehouse
from train.forecasting.forecaster import Forecast, Forecaster
from train.forecasting.overrides import Overridden
from train.models.blend import BASELINES
from train.models.default.method import FOLDS
from train.models.distribution import quantile_name
from train.models.trees import Model
from train.ordering.order_model import OrderModel
from train.ordering.replay import Result
from train.scoring.scores import SCHEMA, Score
from train.sql import quoted

PERIOD_COLUMNS = ("origin", "target_period", "arrival_period", "stockout_period")


def for_people(warehouse: Warehouse, table: pa.Table) -> pa.Table:
    """Swaps `series_id`, which holds for one build only, for the keys, and period numbers for their labels."""
    settings, columns, joins = warehouse.settings, [], []
    for name in table.column_names:
        if name == "series_id":
            taken = {column.lower() for column in [*table.column_names, "run_id", "series_key", "actual", "error"]}
            taken.remove("series_id")
            for key, column in zip(settings.series, settings.key_columns, strict=True):
                columns.append(f"series.{column} as {quoted(f'{key}_key' if key.lower() in taken else key)}")
            columns.append("series.series_key")
            joins.append("join series on series.series_id = result.series_id")
        elif name in PERIOD_COLUMNS:
            columns.append(f"{name}s.label as {name}")
            joins.append(f"left join periods as {name}s on {name}s.period = result.{name}")
        else:
            columns.append(f"result.{quoted(name)}")
    return warehouse.table(
        f"select {', '.join(columns)} from result {' '.join(joins)} order by result.row_position",
        result=table.append_column("row_position", pa.array(np.arange(len(table)))),
    )


def forecast_table(warehouse: Warehouse, forecast: Forecast, scored: bool = False) -> pa.Table:
    rows = forecast.rows
    columns = {
        "series_id": rows.series_id,
        "origin": rows.origin,
        "target_period": rows.period,
        "horizon": rows.horizon,
        "forecast": forecast.units,
        **{quantile_name(level): units for level, units in forecast.quantiles.items()},
    }
    table = pa.table(columns)
    if scored:
        for name in ("actual", *BASELINES):
            table = table.append_column(name, pa.array(getattr(rows, name), pa.float64()))
        # A holdout's later origins repeat its periods, and would count them twice in a chart.
        table = table.filter(rows.origin == rows.origin.min())
    return for_people(warehouse, table)


def final_forecast_table(warehouse: Warehouse, overridden: Overridden) -> pa.Table:
    """The models' own forecast comes last, so that every other column has the same place in the scored tables."""
    name = warehouse.settings.resolved["model_columns"]["model_forecast"]
    return forecast_table(warehouse, overridden.final).append_column(name, pa.array(overridden.model.units))


def replay_table(results: list[Result]) -> pa.Table:
    types = {"policy": pa.string(), "series_count": pa.int64(), "periods": pa.int64()}
    return pa.Table.from_pylist(results, pa.schema((name, types.get(name, pa.float64())) for name in results[0]))


def scores_table(warehouse: Warehouse, scores: list[Score]) -> pa.Table:
    return for_people(warehouse, pa.Table.from_pylist(scores, SCHEMA))


def named_models(forecaster: Forecaster) -> list[tuple[str, int | None, Model]]:
    strategies = dict(forecaster.strategies)
    if forecaster.ordering and isinstance(forecaster.ordering.cover_model, OrderModel):
        strategies["orders"] = forecaster.ordering.cover_model.total
    return [(name, h or None, model) for name, strategy in strategies.items() for h, model in strategy.models.items()]


def importance_table(forecaster: Forecaster) -> pa.Table:
    catalog, rows = {feature.name: feature for feature in forecaster.features}, []
    for strategy, horizon, model in named_models(forecaster):
        gains, splits = (model.booster.feature_importance(kind).tolist() for kind in ("gain", "split"))
        for name, gain, count in zip(model.booster.feature_name(), gains, splits, strict=True):
            family, meaning = (catalog[name].family, catalog[name].meaning) if name in catalog else (strategy, name)
            rows.append((strategy, horizon, name, family, meaning, gain, gain / (sum(gains) or 1), count))
    text, whole, number = pa.string(), pa.int32(), pa.float64()
    return table_of(
        rows,
        strategy=text,
        horizon=whole,
        feature=text,
        family=text,
        meaning=text,
        gain=number,
        gain_share=number,
        splits=whole,
    )


def rounds_used(forecaster: Forecaster, strategy: str, model: Model) -> int:
    """The default method's pooled booster holds the trees of all its folds."""
    trees = model.booster.current_iteration()
    return round(trees / FOLDS) if (forecaster.method, strategy) == ("default", "pooled") else trees


def curves_table(forecaster: Forecaster) -> pa.Table:
    rows = [
        (strategy, horizon, step, loss, rounds_used(forecaster, strategy, model))
        for strategy, horizon, model in named_models(forecaster)
        for step, loss in enumerate(model.curves.get("holdout", []), start=1)
    ]
    whole = pa.int32()
    return table_of(
        rows, strategy=pa.string(), horizon=whole, round=whole, holdout_loss=pa.float64(), rounds_used=whole
    )


def table_of(rows: list[tuple], **types: pa.DataType) -> pa.Table:
    return pa.Table.from_pylist([dict(zip(types, row, strict=True)) for row in rows], pa.schema(types))
