"""RMSSE and WRMSSE: errors scaled by each series' own history, at every level of a hierarchy."""

import numpy as np
import pyarrow as pa

from train.build.warehouse import Warehouse
from train.models.rows import Array, Rows

# The mean squared change from one period to the next, from the first sale on, without filling in the zeros:
# a sale adds its square once on the way up and once on the way down, less twice its product with a neighbour.
LEVEL_ERRORS = """
    with members as (select series_id, min(series_id) over ({partition}) as node from series),
    history as (
        select node, period, sum(units) as units from demand join members using (series_id)
        where period <= {origin} and units > 0 group by all
    ),
    steps as (
        select *, min(period) over (partition by node) as first_sale,
            if(lag(period) over in_time = period - 1, lag(units) over in_time, 0) as previous
        from history window in_time as (partition by node order by period)
    ),
    scales as (
        select node,
            sum(units * units * ((period > first_sale)::int + (period < {origin})::int) - 2 * units * previous)
            / nullif({origin} - min(first_sale), 0) as scale
        from steps group by node
    ),
    weights as (
        select node, sum(units * coalesce({price}, 1)) as weight
        from demand join members using (series_id) join series using (series_id) {prices}
        where period between {origin} - {horizon} + 1 and {origin} group by node
    ),
    errors as (
        select node, horizon, {sums} from scored join members using (series_id) group by all
    )
    select if(scale > 1e-9, scale, null), coalesce(weight, 0), {means}
    from errors left join scales using (node) left join weights using (node)
    group by node, scale, weight order by node
"""


def scaled_errors(warehouse: Warehouse, rows: Rows, forecasts: dict[str, Array]) -> dict[str, dict[str, float]]:
    """For each forecast from one origin: `rmsse`, the mean over series, and `wrmsse`, over the set levels."""
    settings = warehouse.settings
    errors = {name: units - rows.actual for name, units in forecasts.items()}
    scored = pa.table({"series_id": rows.series_id, "horizon": rows.horizon, **errors})
    has_prices = "price_spans" in warehouse.models

    def rmsse_and_weight(columns: frozenset[str]) -> tuple[Array, Array]:
        sql = LEVEL_ERRORS.format(
            partition=f"partition by {', '.join(columns)}" if columns else "",
            origin=rows.origin[0],
            horizon=settings.last_horizon,
            price="spans.price, unit_value" if has_prices else "unit_value",
            prices="asof left join (select series_id, first_period as period, price from price_spans) as spans "
            "using (series_id, period)"
            if has_prices
            else "",
            sums=", ".join(f"sum({name}) as {name}" for name in errors),
            means=", ".join(f"avg({name} * {name})" for name in errors),
        )
        scale, weight, *squared = (column.to_numpy() for column in warehouse.table(sql, scored=scored).columns)
        return np.sqrt(np.array(squared) / scale), weight

    own_level = frozenset(settings.key_columns)
    levels = [frozenset(columns) for columns in settings.level_columns] or [own_level]
    by_level = {columns: rmsse_and_weight(columns) for columns in {own_level, *levels}}
    weighted = [
        np.nan_to_num(by_level[level][0]) @ by_level[level][1] / (by_level[level][1].sum() or 1) for level in levels
    ]
    return {
        name: {
            "rmsse": float(np.nanmean(by_level[own_level][0][index])),
            "wrmsse": float(np.mean(weighted, axis=0)[index]),
        }
        for index, name in enumerate(forecasts)
    }
