"""The tables `orders`, with the figures that explain each quantity, and `stock_projection`."""

import numpy as np
import pyarrow as pa

from train.build.warehouse import Warehouse
from train.models.rows import Array
from train.ordering.demand_paths import Outlook
from train.ordering.order_model import Orders
from train.ordering.planning import by_period, plan
from train.ordering.policy import Decision
from train.ordering.projection import project
from train.ordering.terms import Supply, Terms, read_supply, read_terms

# A forecast below this is none, and no stock is divided by it.
NO_DEMAND = 1e-9


def order_tables(warehouse: Warehouse, outlook: Outlook, units: Array, modelled: Orders | None) -> dict[str, pa.Table]:
    """For each series that is forecast. `units` is the forecast of the outlook's rows."""
    terms = read_terms(warehouse)
    is_forecast = np.isin(terms.series_id, (modelled.totals if modelled else outlook.rows).series_id)
    terms, supply = terms[is_forecast], read_supply(warehouse, terms)[is_forecast]
    to_cover = modelled.demand_to_cover if modelled else None
    decision = plan(outlook, terms, supply, to_cover)
    forecast = by_period(outlook.rows, terms, units, terms.longest_span)
    given = warehouse.table("select stock, unit_value from series order by series_id").filter(is_forecast)
    return {
        "orders": order_list(warehouse.cutoff, terms, supply, forecast, decision, given, to_cover),
        "stock_projection": stock_projection(warehouse.cutoff, terms, supply, forecast, decision),
    }


def order_list(
    origin: int,
    terms: Terms,
    supply: Supply,
    forecast: Array,
    decision: Decision,
    given: pa.Table,
    to_cover: Array | None = None,
) -> pa.Table:
    """`forecast` is by series and period. `given` has the stock and unit value, which may be NULL.

    `to_cover` is what an order model asked for.
    """
    horizon = np.arange(1, terms.longest_span + 1)
    is_early = horizon <= terms.lead_time[:, None]
    is_covered = (horizon <= terms.span[:, None]) & ~is_early
    incoming = supply.incoming[:, : len(horizon)]
    early, expected = (np.sum(forecast, axis=1, where=chosen) for chosen in (is_early, is_covered))
    due_early, due_later = (np.sum(incoming, axis=1, where=chosen) for chosen in (is_early, is_covered))
    pace = (early + expected) / terms.span

    stock, lost = project(supply, forecast, decision.path_demand, decision.lost_without_order)
    at_arrival = np.column_stack([supply.stock, stock])[np.arange(len(terms)), terms.lead_time]
    needed = decision.units_needed
    if to_cover is None:
        # Where nothing is needed, the demand to cover is what would have been, and the rest of the stock is spare.
        if_enough = np.minimum(at_arrival + due_later, decision.demand_at_level)
        to_cover = np.where(needed > 0, at_arrival + decision.incoming_used + needed, if_enough)
    quantity = np.int64 if terms.are_ordered_whole else np.float64
    return pa.table(
        {
            "series_id": terms.series_id,
            "origin": np.full(len(terms), origin, np.int32),
            "order_quantity": decision.order_quantity.astype(quantity),
            "cover_periods": terms.cover.astype(np.int32),
            "service_level": decision.service_level,
            "expected_demand": expected,
            "demand_to_cover": to_cover,
            "stock": given["stock"],
            "unit_value": given["unit_value"],
            "lead_time": terms.lead_time,
            "arrival_period": origin + terms.lead_time + 1,
            "incoming_units": due_early + due_later,
            "demand_until_arrival": early,
            "lost_until_arrival": np.sum(lost, axis=1, where=is_early),
            "stock_at_arrival": at_arrival,
            "safety_stock": to_cover - expected,
            "units_needed": needed.astype(quantity),
            "pack_size": terms.pack_size.astype(quantity),
            "minimum_order": terms.minimum_order.astype(quantity),
            "cover_chance": decision.cover_chance,
            "stockout_chance": decision.stockout_chance,
            "stockout_period": pa.array(
                origin + decision.stockout_horizon.astype(np.int32), mask=decision.stockout_horizon == 0
            ),
            "periods_of_stock": pa.array(supply.stock / pace.clip(NO_DEMAND), mask=pace < NO_DEMAND),
            "excess_stock": decision.excess_stock,
            "incoming_used": np.where(needed > 0, decision.incoming_used, (to_cover - at_arrival).clip(0)),
        }
    )


def stock_projection(origin: int, terms: Terms, supply: Supply, forecast: Array, decision: Decision) -> pa.Table:
    """From the cutoff, whose row has the stock on hand, to the end of each series' cover."""
    horizon = np.arange(1, terms.longest_span + 1)
    incoming = supply.incoming[:, : len(horizon)]
    ordered = decision.order_quantity[:, None] * (horizon == terms.lead_time[:, None] + 1)
    with_order = Supply(supply.stock, incoming + ordered)
    stock, _ = project(with_order, forecast, decision.path_demand, decision.lost_with_order)
    without_order, _ = project(supply, forecast, decision.path_demand, decision.lost_without_order)

    series, ahead = np.nonzero(np.arange(len(horizon) + 1) <= terms.span[:, None])

    def column(at_cutoff: Array, later: Array) -> Array:
        return np.column_stack([at_cutoff, later])[series, ahead]

    nothing, quantity = np.zeros(len(terms)), np.int64 if terms.are_ordered_whole else np.float64
    return pa.table(
        {
            "series_id": terms.series_id[series],
            "target_period": (origin + ahead).astype(np.int32),
            "incoming_units": column(nothing, incoming),
            "ordered_units": column(nothing, ordered).astype(quantity),
            "stock": column(supply.stock, stock),
            "stock_without_order": column(supply.stock, without_order),
        }
    )
