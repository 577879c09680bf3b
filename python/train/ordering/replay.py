"""Plays orders against past demand, period by period, beside those of a plain rule of so many periods' cover."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from train.models.rows import Array
from train.ordering.demand_paths import Outlook
from train.ordering.planning import by_period, plan
from train.ordering.policy import SPECK
from train.ordering.terms import Supply, Terms

Result = dict[str, Any]


@dataclass
class Shelf:
    """One policy's stock, and its totals for each series over the periods that count."""

    stock: Array
    due: Array
    """By series and period, from the next one."""
    lost: Array
    held: Array
    left_over: Array
    """At the ends of covers."""
    has_run_out: Array
    """In the current cover."""
    short_covers: Array

    @classmethod
    def empty(cls, series: int, periods: int) -> "Shelf":
        return cls(np.zeros(series), np.zeros((series, periods)), *np.zeros((5, series)))

    def sell(self, demand: Array, counts: Array, ends_cover: Array, step: Array) -> None:
        left = self.stock + self.due[:, 0] - demand
        self.stock, self.due = left.clip(0), np.pad(self.due[:, 1:], ((0, 0), (0, 1)))
        self.lost += counts * (self.stock - left)
        self.held += counts * self.stock
        self.left_over += ends_cover * self.stock
        self.has_run_out = np.logical_or(self.has_run_out, counts & (left < -SPECK * step))
        self.short_covers += ends_cover & self.has_run_out
        self.has_run_out &= ~ends_cover


class Replay:
    """Each series counts from the arrival of its first order. It starts with the stock for average sales until then."""

    def __init__(self, terms: Terms, first_origin: int, rule_margin: float) -> None:
        self.terms, self.first_origin, self.rule_margin = terms, first_origin, rule_margin
        periods = terms.longest_span
        self.shelves = {policy: Shelf.empty(len(terms), periods) for policy in ("shelfcast", "rule")}
        self.age, self.demand, self.counted, self.covers = np.zeros((4, len(terms)))
        # Shelfcast's orders, and the sum of the chances of lasting that they claimed.
        self.orders, self.claimed = np.zeros((2, len(terms)))
        self.has_started = np.zeros(len(terms), bool)
        self.has_counted = np.zeros(len(terms), bool)

    def wait(self, origin: int) -> Array:
        """Periods until each series orders next: at the first origin, and then once in each of its covers."""
        return (self.first_origin - origin) % self.terms.cover

    def reviews(self, start: int, end: int) -> list[int]:
        """The origins at which some series orders."""
        return [origin for origin in range(start, end) if not self.wait(origin).all()]

    def play(self, outlooks: Iterable[Outlook], until: int) -> None:
        """The outlooks are of the reviews, and their rows hold the demand that followed."""
        for outlook in outlooks:
            rows, terms, origin = outlook.rows, self.terms, int(outlook.rows.origin[0])
            average = np.nan_to_num(by_period(rows, terms, rows.moving_average, int(terms.cover.max())).max(axis=1))
            self.order(outlook, average, (self.wait(origin) == 0) & np.isin(terms.series_id, rows.series_id))
            to_next_review = int(self.wait(origin + 1).min()) + 1
            for demand in by_period(rows, terms, rows.actual, to_next_review).T[: until - origin]:
                self.sell(demand, average)

    def order(self, outlook: Outlook, average: Array, is_due: Array) -> None:
        terms = self.terms[is_due]
        for policy, shelf in self.shelves.items():
            opening = np.ceil(average * self.terms.lead_time / self.terms.step) * self.terms.step
            shelf.stock = np.where(self.has_started, shelf.stock, opening)
            supply = Supply(shelf.stock, shelf.due)[is_due]
            if policy == "rule":
                quantity = rule_orders(average[is_due] * (terms.span + self.rule_margin), supply, terms)
            else:
                decision = plan(outlook, terms, supply)
                quantity = decision.order_quantity
                self.orders += is_due
                self.claimed[is_due] += decision.cover_chance
            shelf.due[is_due, terms.lead_time] += quantity
        self.has_started |= is_due

    def sell(self, demand: Array, average: Array) -> None:
        """Where demand is unknown, as in a stock-out, average sales leave the shelf and the period does not count."""
        self.age += self.has_started
        served = self.age - self.terms.lead_time
        counts = (served > 0) & ~np.isnan(demand)
        self.has_counted |= counts
        ends_cover = (served % self.terms.cover == 0) & self.has_counted
        self.has_counted &= ~ends_cover
        demand = np.where(np.isnan(demand), np.round(average / self.terms.step) * self.terms.step, demand)
        self.demand += counts * demand
        self.counted += counts
        self.covers += ends_cover
        for shelf in self.shelves.values():
            shelf.sell(demand, counts, ends_cover, self.terms.step)

    def results(self) -> list[Result]:
        """A row for each policy, or none if no order has arrived yet."""
        return [self.result(policy, shelf) for policy, shelf in self.shelves.items()] if self.counted.any() else []

    def result(self, policy: str, shelf: Shelf) -> Result:
        terms, demand, covers = self.terms, float(self.demand.sum()), float(self.covers.sum())
        lost_cost = float(terms.unit_value @ (terms.underage_cost * shelf.lost))
        stock_cost = float(terms.unit_value @ (terms.holding_cost * shelf.held + terms.overage_cost * shelf.left_over))
        costs = {"cost": lost_cost + stock_cost, "lost_sales_cost": lost_cost, "stock_cost": stock_cost}
        return {
            "policy": policy,
            **(dict.fromkeys(costs) if np.isnan(lost_cost) else costs),
            "fill_rate": 1 - float(shelf.lost.sum()) / demand if demand else None,
            "service_level": 1 - float(shelf.short_covers.sum()) / covers if covers else None,
            "mean_stock": float(np.sum(shelf.held / self.counted.clip(1))),
            "demand": demand,
            "lost_units": float(shelf.lost.sum()),
            "series_count": int(np.count_nonzero(self.counted)),
            "periods": int(self.counted.max()),
            "rule_margin": float(self.rule_margin) if policy == "rule" else None,
        }


def rule_orders(wanted: Array, supply: Supply, terms: Terms) -> Array:
    """Tops stock and open orders up to the wanted units, with the nearest quantity that the supplier accepts."""
    short = (wanted - supply.stock - supply.incoming.sum(axis=1)).clip(0)
    quantity = np.maximum(np.round(short / terms.pack_size) * terms.pack_size, terms.minimum_order)
    return np.where(short >= terms.minimum_order / 2, quantity, 0)
