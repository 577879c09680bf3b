"""The table `totals`: the forecasts summed by each attribute and over time, with their ranges and their worth."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
import pyarrow as pa

from train.build.warehouse import Warehouse
from train.forecasting.forecaster import Forecast, Forecaster
from train.forecasting.total_ranges import Grid, Spans, TotalRanges, group_quantiles, group_sums
from train.models.distribution import quantile_name
from train.models.rows import Array
from train.sql import parquet, quoted

# Longer periods do not fit into a calendar month, and numbered ones have none.
GRAINS_WITH_MONTHS = ("day", "week", "month")
WHOLE_SHOP = "total"


@dataclass(frozen=True)
class Grouping:
    attribute: str
    values: pa.Array
    group: Array
    """By series id: the position of the series' value."""


def totals_table(
    warehouse: Warehouse, forecaster: Forecaster, forecast: Forecast, holdout: Grid, scored: bool = False
) -> pa.Table:
    """`holdout` is that of the forecaster's training. With `scored`, the table has `actual` too."""
    distribution, origin, grid = forecaster.distribution, int(forecast.rows.origin[0]), grid_of(forecast)
    ranges = TotalRanges(holdout, forecaster.totals.shop_errors if forecaster.totals else None, distribution.is_mean)
    spans, span_columns = spans_after(warehouse, origin, np.unique(forecast.rows.horizon).tolist())
    prices = prices_of(warehouse, grid, origin)
    is_priced = np.isfinite(prices).any(axis=1)
    in_units = Sums(grid, ranges, spans)
    in_money = Sums(grid.times(np.nan_to_num(prices)), ranges, spans) if is_priced.any() else None
    shared_by_shop = ranges.shared_by_shop(in_units.cells, spans)

    tables = []
    for grouping in groupings(warehouse):
        present, group = np.unique(grouping.group[grid.series_id], return_inverse=True)
        shared = shared_by_shop + ranges.shared_within(grouping.group[holdout.series_id], spans)
        units = in_units.columns(group, shared, distribution.are_whole)
        worth = in_money.columns(group, shared, are_whole=False) if in_money else units
        actual = {"actual": spans.sums(group_sums(group, grid.actual)).ravel()} if scored else {}
        value, span = np.divmod(np.arange(len(units["forecast"])), len(spans.first))
        has_no_price = np.bincount(group, is_priced)[value] == 0
        columns = {
            "attribute": pa.repeat(grouping.attribute, len(value)),
            "value": grouping.values.take(present[value]),
            **{name: column.take(span) for name, column in span_columns.items()},
            **units,
            **actual,
            **{f"{name}_worth": pa.array(money, mask=has_no_price) for name, money in worth.items()},
        }
        tables.append(pa.table(columns))
    return pa.concat_tables(tables)


class Sums:
    """The forecasts in units or in money, summed over each span and ready to be summed by any grouping."""

    def __init__(self, grid: Grid, ranges: TotalRanges, spans: Spans) -> None:
        self.grid, self.spans, self.cells = grid, spans, ranges.cells(grid, spans)

    def columns(self, group: Array, shared: Array, are_whole: bool) -> dict[str, Array]:
        """One value for each group and span. One series in one period keeps the quantiles that it has."""
        grid, spans = self.grid, self.spans
        _, first_member, sizes = np.unique(group, return_index=True, return_counts=True)
        is_own = (sizes == 1)[:, None] & (spans.length == 1)
        quantiles = group_quantiles(self.cells, group, shared, list(grid.quantiles), wanted=~is_own)
        columns = {"forecast": spans.sums(group_sums(group, grid.units)).ravel()}
        for (level, own), of_sum in zip(grid.quantiles.items(), quantiles, strict=True):
            of_sum = np.round(of_sum) if are_whole else of_sum
            columns[quantile_name(level)] = np.where(is_own, spans.sums(own[first_member]), of_sum).ravel()
        return columns


def grid_of(forecast: Forecast) -> Grid:
    """From its first origin, which is all of a holdout that a run keeps."""
    rows = forecast.rows
    first = rows.origin == rows.origin.min()
    quantiles = {level: units[first] for level, units in forecast.quantiles.items()}
    added = forecast.estimate.added[first] if isinstance(forecast.estimate.added, np.ndarray) else None
    return Grid.of(
        rows.series_id[first], rows.horizon[first], forecast.units[first], quantiles, rows.actual[first], added
    )


def stored_grid(warehouse: Warehouse, holdout: Path, levels: list[float]) -> Grid:
    """A run's `holdout_forecasts`, for the series that these marts still have."""
    columns = ", ".join(f"holdout.{name}" for name in ("horizon", "forecast", "actual", *map(quantile_name, levels)))
    table = warehouse.table(
        f"select series.series_id, {columns} from {parquet(holdout)} as holdout join series using (series_key)"
    )
    series_id, horizon, units, actual, *quantiles = (column.to_numpy() for column in table.columns)
    return Grid.of(series_id, horizon, units, dict(zip(levels, quantiles, strict=True)), actual)


def spans_after(warehouse: Warehouse, origin: int, horizons: list[int]) -> tuple[Spans, dict[str, pa.Array]]:
    """Each period, each calendar month and the horizon, with the columns that name them."""
    periods = f"select label from periods where period between {origin} and {origin + horizons[-1]} order by period"
    labels = warehouse.table(periods)["label"].combine_chunks()
    runs = [("period", [horizon]) for horizon in horizons]
    if warehouse.settings.grain in GRAINS_WITH_MONTHS:
        runs += [("month", list(run)) for _, run in groupby(horizons, lambda h: f"{labels[h].as_py():%Y-%m}")]
    runs.append(("horizon", horizons))
    spans = Spans(np.array([run[0] for _, run in runs]), np.array([run[-1] for _, run in runs]))
    return spans, {
        "origin": labels.take([0] * len(runs)),
        "span": pa.array([name for name, _ in runs]),
        "first_period": labels.take(spans.first),
        "last_period": labels.take(spans.last),
    }


def prices_of(warehouse: Warehouse, grid: Grid, origin: int) -> Array:
    """In the grid's shape: the price in force, or else the unit value, or else NaN."""
    values = warehouse.table("select unit_value::double as value from series order by series_id")["value"].to_numpy()
    prices = np.repeat(values[grid.series_id - 1, None], grid.units.shape[1], axis=1)
    if "price_spans" in warehouse.models:
        # A price goes through text, so that the 0.1 of a 32-bit float stays 0.1.
        in_force = warehouse.table(f"""
            select series_id, horizon, price
            from (select * replace (price::varchar::double as price) from price_spans where last_period > {origin})
            join range(1, {prices.shape[1] + 1}) as horizons (horizon)
                on {origin} + horizon between first_period and last_period
        """)
        series_id, horizon, price = (column.to_numpy() for column in in_force.columns)
        shown = np.isin(series_id, grid.series_id)
        prices[np.searchsorted(grid.series_id, series_id[shown]), horizon[shown] - 1] = price[shown]
    return prices


def groupings(warehouse: Warehouse) -> Iterator[Grouping]:
    """The whole shop, and then the attributes of `rollups`."""
    spelled = {WHOLE_SHOP: "'all'"}
    for column, name in attribute_names(warehouse).items():
        (count,) = warehouse.rows(f"select approx_count_distinct({column}) from series")[0]
        if count <= warehouse.settings.resolved["rollup_values"]:
            spelled[name] = f"coalesce({column}::varchar, '(none)')"
    for name, value in spelled.items():
        found = warehouse.table(f"select {value} as value from series order by series_id")["value"].combine_chunks()
        encoded = found.dictionary_encode()
        # Series ids count from 1.
        yield Grouping(name, encoded.dictionary, np.append(0, encoded.indices.to_numpy()))


def attribute_names(warehouse: Warehouse) -> dict[str, str]:
    """The keys and attributes of `series`, each with the name that the reporting models give it, if there are any."""
    settings, columns_of = warehouse.settings, lambda table: warehouse.connection.table(quoted(table)).columns
    attributes = {column: column.removeprefix("attr_") for column in columns_of("series") if column.startswith("attr_")}
    keys = dict(zip(settings.key_columns, map(str, settings.series), strict=True))
    names = keys | {column: name for column, name in attributes.items() if column not in keys}
    if "forecast_details" not in warehouse.models:
        return {column: f"{name}_attribute" if name == WHOLE_SHOP else name for column, name in names.items()}
    published = columns_of("forecast_details")
    return dict(zip(names, published[published.index("series_key") + 1 :], strict=False))
