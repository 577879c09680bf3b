"""What overrides did: the tables `applied_overrides` and `overridden_forecasts`, and the run's notes on them."""

from collections.abc import Iterator

import pyarrow as pa

from train.build.warehouse import Warehouse
from train.errors import ShelfcastError
from train.forecasting.overrides import Overridden
from train.store.runs import Run
from train.store.tables import for_people

# A larger factor is more likely a percentage, or units in the wrong column.
LIKELY_FACTOR = 10
MOST_WARNINGS = 5
# Stands in for `override_rows` in a build without overrides, so that the tables keep their columns.
NO_OVERRIDES = """(
    select 0 as override_id, '' as source, '' as picks, label as first_date, label as last_date,
        0::double as units, 0::double as factor, '' as reason, false as is_past
    from periods limit 0
)"""


def write_overrides(run: Run, warehouse: Warehouse, overridden: Overridden) -> None:
    """Writes both tables even if they are empty. Otherwise those of the training run would be published."""
    shares, model = overridden.shares, overridden.model
    given = "override_rows" if "override_rows" in warehouse.models else NO_OVERRIDES
    if given == NO_OVERRIDES and any(map(run.flags.get, ("overrides_file", "overrides_model"))):
        raise ShelfcastError(
            "this project's copy of the dbt package knows no overrides. Upgrade it, or leave them out."
        )
    cells = pa.table(
        {
            "override_id": shares.override_id,
            "series_id": model.rows.series_id[shares.row],
            "origin": model.rows.origin[shares.row],
            "horizon": model.rows.horizon[shares.row],
            "model_forecast": model.units[shares.row],
            "forecast": overridden.final.units[shares.row],
            "before": model.units[shares.row] * shares.part,
            "after": shares.units,
        }
    )
    forecasts = f"""
        select series_id, origin, origin + horizon as target_period, horizon, override_id, model_forecast, forecast,
            sum(after - before) as change, reason
        from cells join {given} using (override_id) group by all order by series_id, horizon, override_id
    """
    applied = f"""
        select override_id, source, picks, first_date, last_date, units, factor, reason,
            count(distinct series_id) as series_count, sum(before) as model_forecast, sum(after) as forecast
        from {given} left join cells using (override_id) where not is_past group by all order by override_id
    """
    run.write_table("overridden_forecasts", for_people(warehouse, warehouse.table(forecasts, cells=cells)))
    table = warehouse.table(applied, cells=cells)
    run.write_table("applied_overrides", table)
    if len(shares.row):
        change = float(overridden.final.units.sum() - model.units.sum())
        series = len(cells["series_id"].unique())
        run.note(f"Overrides set the forecasts of {series:,} series, and change the total by {change:+z,.0f} units.")
    warnings = list(warnings_about(table, shares.missed_totals))
    for warning in warnings[:MOST_WARNINGS]:
        run.note(f"Warning: {warning}")
    if more := warnings[MOST_WARNINGS:]:
        run.note(f"Warning: the overrides have {len(more):,} more such warning(s). See the table applied_overrides.")


def warnings_about(applied: pa.Table, missed_totals: list[int]) -> Iterator[str]:
    for row in applied.to_pylist():
        subject, factor = f"{row['source']}: the override for {row['picks']}", row["factor"] or 0
        if row["override_id"] in missed_totals:
            yield (
                f"{subject} cannot come to {row['units']:,g} units, because more specific rows set more than that, "
                "or all that it picks. Those rows hold."
            )
        elif factor > 1 and row["model_forecast"] == 0:
            yield f"{subject} changes nothing, because the forecast is 0. Give units in place of a factor."
        elif factor > LIKELY_FACTOR:
            yield f"{subject} multiplies the forecast by {factor:,g}. For 20% more, the factor is 1.2."
