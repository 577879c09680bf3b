"""Which of the published forecasts to explain."""

from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from train.build.warehouse import Warehouse
from train.errors import ShelfcastError
from train.sql import literal, parquet


@dataclass(frozen=True)
class Selection:
    keys: dict[str, str]
    period: str | None
    horizon: int | None
    top: int | None


def selected_forecasts(warehouse: Warehouse, tables: dict[str, Path], selection: Selection) -> pa.Table:
    """The chosen rows in order, with what overrides added and why. A series that the marts have lost has no id."""
    settings = warehouse.settings
    published = parquet(tables["forecasts"])
    columns = dict(zip(settings.series, settings.key_columns, strict=True))
    if unknown := set(selection.keys) - set(columns):
        raise ShelfcastError(f'"{min(unknown)}" is no key of these series. Choose from: {", ".join(columns)}.')

    of_series = [f"series.{columns[key]}::varchar = {literal(value)}" for key, value in selection.keys.items()]
    of_period = ["true"]
    if selection.period:
        of_period.append(f"published.target_period::varchar = {literal(selection.period)}")
    if selection.horizon:
        of_period.append(f"published.horizon = {selection.horizon}")
    rows = warehouse.table(f"""
        with chosen as (
            select series.series_id, series_key, published.horizon, published.forecast
            from {published} as published left join series using (series_key)
            where {" and ".join(of_series + of_period)}
        ),
        largest as (
            select series_key from chosen group by series_key order by sum(forecast) desc, series_key
            {f"limit {selection.top}" if selection.top else ""}
        )
        select series_id, horizon, forecast, coalesce(change, 0) as change, reasons
        from chosen semi join largest using (series_key) left join ({changes(tables)}) using (series_key, horizon)
        order by series_id, horizon
    """)
    if not len(rows):
        first, last, example = warehouse.rows(
            f"select min(target_period), max(target_period), min(series_key) from {published}"
        )[0]
        raise ShelfcastError(
            f"no published forecast matches. They run from {first} to {last}, for series such as "
            f"{example} ({' | '.join(columns)})."
        )
    return rows


def changes(tables: dict[str, Path]) -> str:
    """SQL for what a run's overrides added to each forecast."""
    if "overridden_forecasts" not in tables:
        return "select '' as series_key, 0 as horizon, 0::double as change, '' as reasons limit 0"
    return f"""
        select series_key, horizon, sum(change) as change, string_agg(distinct reason, '; ' order by reason) as reasons
        from {parquet(tables["overridden_forecasts"])} group by all
    """
