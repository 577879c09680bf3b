"""The table `orders` where orders are planned: each quantity with the figures that explain it."""

import numpy as np
import pyarrow as pa

from train.build.warehouse import Warehouse
from train.models.rows import Array
from train.ordering.planned.demand_paths import Outlook
from train.ordering.planned.planning import by_period, plan
from train.ordering.planned.terms import read_supply, read_terms


def order_list(warehouse: Warehouse, outlook: Outlook, units: Array, cover: int) -> pa.Table:
    """One row for each series that is forecast. `units` is the forecast of the outlook's rows."""
    terms, origin = read_terms(warehouse), warehouse.cutoff
    supply, is_forecast = read_supply(warehouse, terms), np.isin(terms.series_id, outlook.rows.series_id)
    terms, supply = terms[is_forecast], supply[is_forecast]
    decision = plan(outlook, terms, supply, cover)

    horizon = np.arange(1, warehouse.settings.last_horizon + 1)
    is_early, is_within = (horizon <= terms.lead_time[:, None] + extra for extra in (0, cover))
    forecast = by_period(outlook.rows, terms, units, len(horizon))
    early, expected = (np.sum(forecast, axis=1, where=chosen) for chosen in (is_early, is_within & ~is_early))
    pace = (early + expected) / (terms.lead_time + cover)
    given = warehouse.table("select stock, unit_value from series order by series_id").filter(is_forecast)
    return pa.table(
        {
            "series_id": terms.series_id,
            "origin": np.full(len(terms), origin, np.int32),
            "order_quantity": decision.order_quantity.astype(np.int64),
            "cover_periods": np.full(len(terms), cover, np.int32),
            "service_level": decision.service_level,
            "expected_demand": expected,
            "demand_to_cover": decision.demand_to_cover,
            "stock": given["stock"],
            "unit_value": given["unit_value"],
            "lead_time": terms.lead_time,
            "arrival_period": origin + terms.lead_time + 1,
            "incoming_units": np.sum(supply.incoming, axis=1, where=is_within, dtype=float),
            "demand_until_arrival": early,
            "lost_until_arrival": decision.lost_until_arrival,
            "stock_at_arrival": decision.stock_at_arrival,
            "safety_stock": decision.demand_to_cover - expected,
            "units_needed": decision.units_needed.astype(np.int64),
            "pack_size": terms.pack_size.astype(np.int64),
            "minimum_order": terms.minimum_order.astype(np.int64),
            "cover_chance": decision.cover_chance,
            "stockout_chance": decision.stockout_chance,
            "stockout_period": pa.array(
                origin + decision.stockout_horizon.astype(np.int32), mask=decision.stockout_horizon == 0
            ),
            "periods_of_stock": pa.array(supply.stock / pace.clip(1e-9), mask=pace < 1e-9),
            "excess_stock": decision.excess_stock,
        }
    )
