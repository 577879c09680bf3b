"""What the dbt models order_terms and order_deliveries say, as arrays."""

from dataclasses import dataclass, fields

import numpy as np

from train.build.warehouse import Warehouse
from train.models.rows import Array


@dataclass(frozen=True)
class Terms:
    """One value for each series, in the order of their ids."""

    series_id: Array
    lead_time: Array
    service_level: Array
    """NaN where the costs choose the order."""
    underage_cost: Array
    overage_cost: Array
    holding_cost: Array
    pack_size: Array
    minimum_order: Array
    """In units, and a whole number of packs."""
    unit_value: Array

    def __len__(self) -> int:
        return len(self.series_id)

    def __getitem__(self, which: Array | slice) -> "Terms":
        return Terms(*(getattr(self, field.name)[which] for field in fields(self)))


@dataclass(frozen=True)
class Supply:
    stock: Array
    incoming: Array
    """By series and period after the origin. A delivery can be sold in the period in which it arrives."""

    def __getitem__(self, which: Array | slice) -> "Supply":
        return Supply(self.stock[which], self.incoming[which])


def read_terms(warehouse: Warehouse, where: str = "true") -> Terms:
    table = warehouse.table(f"from order_terms where {where} order by series_id")
    return Terms(*(table[field.name].to_numpy() for field in fields(Terms)))


def read_supply(warehouse: Warehouse, terms: Terms) -> Supply:
    """The stock at the cutoff, and what arrives within the horizon."""
    periods = warehouse.settings.last_horizon
    stock = warehouse.table("select stock from order_terms order by series_id")["stock"].to_numpy()
    incoming = np.zeros((len(terms), periods), np.float32)
    if "order_deliveries" in warehouse.models:
        due = warehouse.table(f"select series_id, horizon, units from order_deliveries where horizon <= {periods}")
        series_id, horizon, units = (column.to_numpy() for column in due.columns)
        incoming[np.searchsorted(terms.series_id, series_id), horizon - 1] = units
    return Supply(stock, incoming)
