"""A value split into parts, and arithmetic under which the parts still add up."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from train.models.rows import Array

TINY_STEP = 1e-9


@dataclass(frozen=True)
class Parts:
    """For each row, a base and what each named part adds to it."""

    base: Array
    added: dict[str, Array]

    @property
    def total(self) -> Array:
        return self.base + sum(self.added.values())

    def __add__(self, other: "Parts") -> "Parts":
        names, none = self.added | other.added, np.zeros(len(self.base))
        return Parts(self.base + other.base, {n: self.added.get(n, none) + other.added.get(n, none) for n in names})

    def __getitem__(self, which: Array) -> "Parts":
        return Parts(self.base[which], {name: part[which] for name, part in self.added.items()})

    def scaled(self, factor: Array | float) -> "Parts":
        return Parts(self.base * factor, {name: part * factor for name, part in self.added.items()})

    def through(self, function: Callable[[Array], Array]) -> "Parts":
        """Applies a rising function. Its change from base to total is shared out in proportion to the parts."""
        step = self.total - self.base
        step = np.where(np.abs(step) < TINY_STEP, TINY_STEP, step)
        slope = (function(self.base + step) - function(self.base)) / step
        return Parts(function(self.base), self.scaled(slope).added)

    def times(self, other: "Parts") -> "Parts":
        """A product. What the two changes make together is split evenly between them."""
        both = self.scaled((other.base + other.total) / 2) + other.scaled((self.base + self.total) / 2)
        return Parts(self.base * other.base, both.added)

    def moved_to(self, total: Array, name: str) -> "Parts":
        """Adds the one part that makes up the difference to a new total."""
        return self + Parts(np.zeros(len(total)), {name: total - self.total})
