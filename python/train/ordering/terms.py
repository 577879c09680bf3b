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
    cover: Array
    service_level: Array
    """NaN where the costs choose the order."""
    underage_cost: Array
    overage_cost: Array
    holding_cost: Array
    pack_size: Array
    minimum_order: Array
    """In units, and a whole number of packs."""
    unit_value: Array
    step: Array
    """The least by which a need is told apart: 1, or a fraction for goods that are sold in fractions."""
    is_whole: Array
    """Whether the series sells in whole units."""

    def __len__(self) -> int:
        return len(self.series_id)

    def __getitem__(self, which: Array | slice) -> "Terms":
        return Terms(*(getattr(self, field.name)[which] for field in fields(self)))

    @property
    def span(self) -> Array:
        """Periods from the origin to the end of the cover."""
        return self.lead_time + self.cover

    @property
    def longest_span(self) -> int:
        return int(self.span.max(initial=1))

    @property
    def are_ordered_whole(self) -> bool:
        return not (np.any(self.step % 1) or np.any(self.pack_size % 1))


@dataclass(frozen=True)
class Supply:
    stock: Array
    incoming: Array
    """By series and period after the origin. A delivery can be sold in the period in which it arrives."""

    def __getitem__(self, which: Array | slice) -> "Supply":
        return Supply(self.stock[which], self.incoming[which])


def plain_terms(series_id: Array, cover: int, service_level: float, are_whole: bool) -> Terms:
    """Of orders in single units that arrive at once."""
    shared = {"lead_time": 0, "cover": cover, "service_level": service_level, "is_whole": are_whole}
    shared |= {"underage_cost": np.nan, "overage_cost": 0.0, "holding_cost": 0.0, "minimum_order": 0.0}
    shared |= {"pack_size": 1.0, "unit_value": 1.0, "step": 1.0}
    return Terms(series_id, **{name: np.full(len(series_id), value) for name, value in shared.items()})


def read_terms(warehouse: Warehouse, where: str = "true") -> Terms:
    table = warehouse.table(f"from order_terms where {where} order by series_id")
    return Terms(*(table[field.name].to_numpy() for field in fields(Terms)))


def read_supply(warehouse: Warehouse, terms: Terms) -> Supply:
    """The stock at the cutoff, and what arrives within the horizon."""
    periods = warehouse.settings.last_horizon
    stock = warehouse.table("select stock from order_terms order by series_id")["stock"].to_numpy().astype(float)
    incoming = np.zeros((len(terms), periods))
    if "order_deliveries" in warehouse.models:
        due = warehouse.table(f"select series_id, horizon, units from order_deliveries where horizon <= {periods}")
        series_id, horizon, units = (column.to_numpy() for column in due.columns)
        incoming[np.searchsorted(terms.series_id, series_id), horizon - 1] = units
    return Supply(stock, incoming)
