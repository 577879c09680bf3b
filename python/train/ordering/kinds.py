"""The ways to make orders. `Settings.ordering` chooses one when a forecaster is fitted, and it keeps to that."""

from collections.abc import Callable
from typing import Protocol

import pyarrow as pa

from train.models.distribution import Estimate
from train.models.marts import Marts
from train.models.method_fit import MethodFit
from train.models.plain.strategies import Total
from train.models.rows import Array, Rows
from train.models.split import Split
from train.ordering import at_once
from train.ordering.at_once import Orders
from train.ordering.planned import ordering as planned


class Ordering(Protocol):
    @property
    def model(self) -> Total | None:
        """The model that the setting `order_model` asks for."""

    def orders(self, marts: Marts, rows: Rows, units: Array) -> Orders | None:
        """The orders that a score judges. They arrive at once."""

    def table(self, marts: Marts, estimate: Estimate, units: Array, orders: Orders | None) -> pa.Table:
        """The table `orders` for a forecast from the cutoff, by series id and period number."""

    def notes(self, marts: Marts) -> list[str]:
        """What a run should say about these orders."""


ORDERINGS: dict[str, Callable[[Marts, Split, MethodFit], tuple[Ordering, Ordering]]] = {
    "at_once": at_once.fit,
    "planned": planned.fit,
}


def fit_ordering(marts: Marts, split: Split, fitted: MethodFit) -> tuple[Ordering, Ordering] | tuple[None, None]:
    """The ordering as of the holdout's origin, and as of the cutoff."""
    name = marts.settings.ordering
    return ORDERINGS[name](marts, split, fitted) if name else (None, None)
