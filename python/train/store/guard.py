"""Stops a forecast that is absurd before it is published, because a nightly job has nobody watching.

The limits are wide on purpose. Judging a forecast that is merely poor is the job of `check`.
It judges the models' own forecast: an override may rightly close a shop, and must not hide a broken feed.
"""

from datetime import UTC, date, datetime, timedelta

import numpy as np
import pyarrow as pa
from numpy.lib.stride_tricks import sliding_window_view

from train.build.warehouse import Warehouse
from train.errors import AbsurdForecast
from train.forecasting.forecaster import Forecast
from train.models.plain.blend import OFF_THE_MEAN
from train.models.rows import Array
from train.sql import literal
from train.store.runs import Run

# A cycle is a week of days, or one longer period.
RECENT_CYCLES = 4
WILD_FACTOR = 10
# Easter moves by up to five weeks.
SEASON_DRIFT_YEARS = 0.1
# Sales count as steady when this share of periods has one, and as silent when this share has none.
MOSTLY = 0.75
EARLIEST_TIME_ZONE = timedelta(hours=14)


def guard(run: Run, live: Run | None, warehouse: Warehouse, forecast: Forecast, publish_anyway: bool) -> None:
    live_origin = live.origin if live and live.source == run.source else None
    fault = (
        future_origin(warehouse)
        or leaping_origin(warehouse, live_origin)
        or unreal_values(forecast)
        or wild_total(warehouse, forecast)
    )
    if fault and publish_anyway:
        run.note(f"Warning: published with --publish-anyway, although {fault}")
    elif fault:
        outcome = f"Run {live.run_id} stays live." if live else "Nothing is published."
        raise AbsurdForecast(f"{fault}\n{outcome} If the forecast is right after all, pass --publish-anyway.")


def future_origin(warehouse: Warehouse) -> str | None:
    origin = warehouse.label(warehouse.cutoff)
    if isinstance(origin, date) and origin > (datetime.now(UTC) + EARLIEST_TIME_ZONE).date():
        return f"the sales end on {origin}, which is in the future. {advice_on_last_rows(warehouse)}"
    return None


def leaping_origin(warehouse: Warehouse, live_origin: str | None) -> str | None:
    """A mistyped date turns every period up to it into one without sales."""
    found = warehouse.rows(f"select period from periods where label::varchar = {literal(live_origin)}")
    cycle, year = warehouse.settings.cycle, warehouse.settings.resolved["year"]
    recent, cutoff = RECENT_CYCLES * cycle, warehouse.cutoff
    if not found or cutoff - found[0][0] <= recent:
        return None
    live = found[0][0]
    # A period that is marked as unknown or closed is accounted for.
    active = {
        period for (period,) in warehouse.rows("select distinct period from demand where units is distinct from 0")
    }

    def active_share(after: int, until: int) -> float:
        return sum(period in active for period in range(after + 1, until + 1)) / (until - after)

    last_active = max((period for period in active if period <= cutoff - cycle), default=live)
    silence_start = max(live, last_active)
    is_silent = cutoff - silence_start > recent or active_share(live, cutoff - 1) <= 1 - MOSTLY
    was_selling = active_share(live - recent, live) >= 0.5
    has_resumed = active_share(cutoff - recent, cutoff) * recent > (2 if cycle > 1 else 1)
    was_silent_last_year = (
        year
        and silence_start - year >= warehouse.first_period
        and active_share(silence_start - year, max(silence_start + 1, cutoff - 1) - year) <= 1 - MOSTLY
    )
    if not (is_silent and was_selling) or has_resumed or was_silent_last_year:
        return None
    return (
        f"the origin leaps from {live_origin} to {warehouse.label(cutoff)}, with almost no sales between. "
        f"{advice_on_last_rows(warehouse)}"
    )


def advice_on_last_rows(warehouse: Warehouse) -> str:
    keys = warehouse.rows(f"""
        select series_key, count(*) over () from demand join series using (series_id)
        where period = {warehouse.cutoff} and units > 0 order by series_key limit 1
    """)
    sellers = "No series"
    if keys:
        key, count = keys[0]
        sellers = f'Only "{key}"' if count == 1 else f'"{key}" and {count - 1:,} more series'
    return f"{sellers} sold in that period. Correct the date, or end the history earlier with --until or --cutoff."


def unreal_values(forecast: Forecast) -> str | None:
    columns = [forecast.units, *forecast.quantiles.values()]
    if forecast.orders:
        columns += [forecast.orders.expected, forecast.orders.demand_to_cover]
    if count := sum(int((~np.isfinite(column)).sum()) for column in columns):
        return f'{count:,} of the forecast values are NaN or infinite. Look for huge quantities, and check "lightgbm".'
    return None


def wild_total(warehouse: Warehouse, forecast: Forecast) -> str | None:
    """Compares like with like: series that are new, or closed over the horizon, count on neither side."""
    rows, cycle = forecast.rows, warehouse.settings.cycle
    horizons = np.unique(rows.horizon)
    series_ids, position = np.unique(rows.series_id, return_inverse=True)
    open_share = np.bincount(position, rows.open_part.astype(np.float64)) / len(horizons)
    has_sold = warehouse.table("select distinct series_id from demand where units > 0")["series_id"].to_numpy()
    compared = np.isin(series_ids, has_sold) & (open_share > 0)
    if not compared.any():
        return None
    series = pa.table({"series_id": series_ids[compared], "open_share": open_share[compared]})
    totals, selling_share = sales_by_period(warehouse, series)
    # Less than a whole week may fall on the days when the shop is shut, so it is compared with single days.
    span = cycle if len(np.unique(horizons % cycle)) == cycle and len(totals) >= cycle else 1
    sold = sliding_window_view(totals, span).mean(axis=1)
    expected = forecast.units[compared[position]].sum() / len(horizons)

    advice = 'Check the latest sales, the plans, and settings such as "multiplier".'
    if expected > WILD_FACTOR * sold.max():
        return f"the forecast is {expected:,.1f} units a period, and sales never passed {sold.max():,.1f}. {advice}"
    least = least_in_season(warehouse, sold, int(horizons[-1]))
    if expected < least / WILD_FACTOR and (selling_share >= MOSTLY or aims_at_the_mean(warehouse)):
        amount = f"{expected:,.1f} units a period" if expected else "all zeros"
        return f"the forecast is {amount}, and recent sales were {least:,.1f} a period or more. {advice}"
    return None


def sales_by_period(warehouse: Warehouse, series: pa.Table) -> tuple[Array, float]:
    """These series' total from their first sale to the cutoff, and the share of them that sell in a recent period."""
    sales = warehouse.table(
        """
        select period, sum(units * open_share)::double as units, count(*) as sellers
        from demand join compared using (series_id) where units > 0 group by period
        """,
        compared=series,
    )
    periods, recent = sales["period"].to_numpy(), RECENT_CYCLES * warehouse.settings.cycle
    totals = np.bincount(periods - periods.min(), sales["units"].to_numpy(), warehouse.cutoff - periods.min() + 1)
    sellers = sales["sellers"].to_numpy()[periods > warehouse.cutoff - recent].sum()
    return totals, sellers / (recent * len(series))


def least_in_season(warehouse: Warehouse, sold: Array, last_horizon: int) -> float:
    """The lowest of the recent sales, and of those around the horizon a year ago."""
    periods_back = np.arange(len(sold))[::-1]
    relevant = periods_back < RECENT_CYCLES * warehouse.settings.cycle
    if year := warehouse.settings.resolved["year"]:
        drift = SEASON_DRIFT_YEARS * year
        relevant |= (periods_back >= year - last_horizon - drift) & (periods_back <= year + drift)
    return float(sold[relevant].min())


def aims_at_the_mean(warehouse: Warehouse) -> bool:
    """A median, or a forecast on a log scale, is rightly near zero for series that seldom sell."""
    settings = warehouse.settings.resolved
    is_quantile = settings["objective"] in OFF_THE_MEAN
    return not is_quantile and settings["metric"] not in ("mae", "wape", "pinball", "rmsle", "nwrmsle")
