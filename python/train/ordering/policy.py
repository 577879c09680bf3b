"""The best order, given paths of demand. Demand that finds an empty shelf is lost.

Each path is first played without the order. If it has then lost S units between the order's arrival and some period,
an order of Q units leaves max(0, S - Q) of them lost, and max(0, Q - S) more on the shelf. So one play prices every Q.
"""

from dataclasses import dataclass, fields, replace

import numpy as np

from train.models.rows import Array
from train.ordering.carry_over import further_covers
from train.ordering.demand_paths import quantile
from train.ordering.terms import Supply, Terms

# Stock is in excess if it outlasts the cover on all paths but this share.
EXCESS_RISK = 0.05
# Rounding down to a pack may raise the risk that a service level allows by this factor at most.
MOST_ADDED_RISK = 2
# Less than this is an error of 32-bit arithmetic, and no lost sale.
SPECK = 1e-3
# Quantities are rounded to this many decimals, so that three packs of 0.05 are 0.15 and no speck more.
DECIMALS = 9


@dataclass(frozen=True)
class Decision:
    """One value for each series. _reporting.yml says what those that are published mean."""

    order_quantity: Array
    units_needed: Array
    incoming_used: Array
    """Where something is needed."""
    demand_at_level: Array
    """The demand of the cover that the service level allows for."""
    excess_stock: Array
    service_level: Array
    cover_chance: Array
    stockout_chance: Array
    stockout_horizon: Array
    """The median, among the paths that run out before the order arrives. 0 if none does."""
    path_demand: Array
    """This and the lost sales are the paths' means, by series and period."""
    lost_without_order: Array
    lost_with_order: Array

    BY_PERIOD = ("path_demand", "lost_without_order", "lost_with_order")
    IN_UNITS = ("order_quantity", "units_needed", "incoming_used", "demand_at_level", "excess_stock", *BY_PERIOD)

    @classmethod
    def empty(cls, count: int, periods: int) -> "Decision":
        return cls(*(np.zeros((count, periods) if field.name in cls.BY_PERIOD else count) for field in fields(cls)))

    def put(self, where: Array, part: "Decision") -> None:
        for name, values in vars(part).items():
            place = (where, slice(values.shape[1])) if name in self.BY_PERIOD else where
            getattr(self, name)[place] = values

    def in_units(self, step: Array) -> "Decision":
        """Of a decision that was made in steps."""
        return replace(self, **{name: (getattr(self, name).T * step).T.round(DECIMALS) for name in self.IN_UNITS})


def decide(
    demand: Array,
    lead_time: int,
    supply: Supply,
    terms: Terms,
    next_demand: Array | None = None,
    to_cover: Array | None = None,
) -> Decision:
    """`demand` is by period, series and path, up to the end of the cover. These series share one lead time.

    `next_demand` is the total of the cover after it. Without it, the order is the best one for its own cover alone.
    With `to_cover`, the order tops the stock up to that, and the paths only say how it will fare.
    """
    shelf = np.repeat(supply.stock.astype(np.float32)[:, None], demand.shape[2], axis=1)
    incoming = supply.incoming.astype(np.float32).T[: len(demand)]
    early = play(shelf, demand[:lead_time], incoming[:lead_time])
    ran_out = np.mean(early > SPECK, axis=2)
    chance = ran_out[-1] if lead_time else np.zeros(len(terms))
    cover_demand = demand[lead_time:].sum(axis=0)
    short_without_deliveries = cover_demand - shelf
    short = play(shelf, demand[lead_time:], incoming[lead_time:])

    costs, carry_over = with_implied_costs(terms), np.zeros(len(terms))
    if next_demand is not None:
        holding = costs.holding_cost * len(short)
        about = (costs.underage_cost / (costs.underage_cost + costs.overage_cost + holding)).clip(0.05, 0.95)
        carry_over = holding * further_covers(short[-1] - shelf, demand[: len(short)].sum(axis=0), next_demand, about)
        costs = replace(costs, overage_cost=costs.overage_cost + carry_over)
    if to_cover is None:
        needed = best_units(short, costs)
        quantity = in_packs(needed, short, costs, carry_over, cover_demand.mean(axis=1, dtype=float))
    else:
        needed = quantity = whole_units(to_cover - supply.stock)

    # With a holding cost, the level that the costs favour depends on how long the last unit waits.
    waits = np.sum(share_covered(short[:-1], needed), axis=0)
    level = (costs.underage_cost - costs.holding_cost * waits).clip(0) / cost_of_last_period(costs)
    # A delivery that comes with the order counts in full, and a later one for as much as it lowers the need.
    due = supply.incoming[:, lead_time : len(demand)]
    lowered_by = whole_units(quantile(short_without_deliveries, level)) - needed
    still_short = np.maximum(short - quantity.astype(np.float32)[:, None], 0)
    return Decision(
        order_quantity=quantity,
        units_needed=needed,
        incoming_used=lowered_by.clip(due[:, 0], due.sum(axis=1)),
        demand_at_level=quantile(cover_demand, level),
        excess_stock=np.floor(quantile(shelf, np.full(len(terms), EXCESS_RISK))),
        service_level=np.where(np.isnan(terms.service_level), level, terms.service_level),
        cover_chance=share_covered(short[-1], quantity),
        stockout_chance=chance,
        stockout_horizon=np.where(chance > 0, np.sum(ran_out < chance / 2, axis=0) + 1, 0),
        path_demand=demand.mean(axis=2, dtype=float).T,
        lost_without_order=np.hstack([mean_losses(early), mean_losses(short)]),
        lost_with_order=np.hstack([mean_losses(early), mean_losses(still_short)]),
    )


def mean_losses(lost: Array) -> Array:
    """By series and period, of what `play` gives."""
    return np.diff(lost.mean(axis=2, dtype=float), axis=0, prepend=0).T


def whole_units(units: Array) -> Array:
    return np.ceil(units - SPECK).clip(0)


def play(shelf: Array, demand: Array, incoming: Array) -> Array:
    """Sells from the shelf, which it changes, and returns the sales lost up to each period."""
    lost = np.empty_like(demand)
    for period, wanted in enumerate(demand):
        shelf += incoming[period][:, None]
        shelf -= wanted
        np.maximum(-shelf, 0, out=lost[period])
        shelf += lost[period]
        if period:
            lost[period] += lost[period - 1]
    return lost


def with_implied_costs(terms: Terms) -> Terms:
    """A service level comes before any costs. It is the best order under costs in its own proportion."""
    by_cost = np.isnan(terms.service_level)
    return replace(
        terms,
        underage_cost=np.where(by_cost, terms.underage_cost, terms.service_level),
        overage_cost=np.where(by_cost, terms.overage_cost, 1 - terms.service_level),
        holding_cost=np.where(by_cost, terms.holding_cost, 0),
    )


def cost_of_last_period(costs: Terms) -> Array:
    """How much worse off a unit is for being left at the end of the cover than for being sold in its last period."""
    return costs.underage_cost + costs.overage_cost + costs.holding_cost


def best_units(short: Array, costs: Terms) -> Array:
    """The fewest whole units at which one more costs at least what it saves."""
    level = costs.underage_cost / cost_of_last_period(costs)
    high = whole_units(quantile(short[-1], level))
    low = np.where((costs.holding_cost > 0) & (len(short) > 1), 0, high)
    while np.any(low < high):
        middle = np.floor((low + high) / 2)
        left = share_covered(short, middle)
        loss = costs.holding_cost * left[:-1].sum(axis=0) + cost_of_last_period(costs) * left[-1]
        is_enough = (loss >= costs.underage_cost * (1 - 1e-9)) | (low == high)
        low, high = np.where(is_enough, low, middle + 1), np.where(is_enough, middle, high)
    return high


def in_packs(needed: Array, short: Array, costs: Terms, carry_over: Array, usual_demand: Array) -> Array:
    """The cheaper of the nearest quantities above and below that the supplier accepts."""
    packs, fewest = np.ceil((needed / costs.pack_size).round(DECIMALS)), np.round(costs.minimum_order / costs.pack_size)
    packs = np.maximum(packs, fewest * (needed > 0))
    above, below = packs * costs.pack_size, np.where(packs > fewest, packs - 1, 0) * costs.pack_size
    lost, held = [], []
    for quantity in (below, above):
        left = np.maximum(quantity.astype(np.float32)[:, None] - short, 0).mean(axis=2, dtype=float)
        lost.append(left[-1] - quantity)
        held.append(costs.holding_cost * left.sum(axis=0) + costs.overage_cost * left[-1])

    # A batch that outlasts the cover is at its fullest now. Over its life, the shelf holds half as much.
    has_level = ~np.isnan(costs.service_level)
    overcharged = np.where(has_level, costs.overage_cost, costs.holding_cost * len(short)) / 2 + carry_over
    relief = overcharged * (above - below - usual_demand.clip(1)).clip(0) / usual_demand.clip(SPECK)
    is_cheaper = (costs.underage_cost + relief) * (lost[0] - lost[1]) < held[1] - held[0]
    is_too_risky = 1 - share_covered(short[-1], below) > MOST_ADDED_RISK * (1 - costs.service_level)
    meets_level_exactly = has_level & (above == needed)
    return np.where(is_cheaper & ~is_too_risky & ~meets_level_exactly, below, above)


def share_covered(short: Array, quantity: Array) -> Array:
    """The share of paths on which an order of this quantity loses no sale."""
    return np.count_nonzero(short <= (quantity + SPECK).astype(np.float32)[:, None], axis=-1) / short.shape[-1]
