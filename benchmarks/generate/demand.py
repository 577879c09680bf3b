"""The demand process behind every layout. It holds one period at a time, so history costs no memory."""

from datetime import date, timedelta

import numpy as np
from numpy.typing import ArrayLike

WEEKDAY_EFFECT = np.log([0.95, 0.87, 0.9, 0.82, 0.97, 1.25, 1.35])
DRIFT_MEMORY = 0.99
DRIFT_SPREAD = 0.35
# The shape of the gamma noise that makes counts more scattered than Poisson's.
DISPERSION = 6.0


class Demand:
    """Negative binomial counts around a drifting level, with seasons, promotions and price response."""

    def __init__(
        self, rng: np.random.Generator, level: np.ndarray, launch: ArrayLike = 0, promo_lift: float = 1.7
    ) -> None:
        size = len(level)
        self.rng = rng
        self.log_level = np.log(level)
        self.launch = np.broadcast_to(launch, size)
        self.drift = rng.normal(0, DRIFT_SPREAD, size)
        self.weekday_strength = rng.uniform(0.3, 1.7, size)
        self.yearly = rng.normal([0.06, 0.0], 0.12, (size, 2))
        self.promo_effect = np.log(promo_lift) * rng.uniform(0.5, 1.5, size)
        self.elasticity = -rng.uniform(0.8, 2.2, size)
        self.awaits_first_sale = np.ones(size, bool)
        self.period = 0

    def step(
        self,
        day: date | None = None,
        promoted: ArrayLike = False,
        relative_price: ArrayLike = 1.0,
        lift: ArrayLike = 1.0,
    ) -> np.ndarray:
        """The next period's units. Without a day there are no seasons; a lift of 0 is a closed shop."""
        shock = self.rng.normal(0, DRIFT_SPREAD * np.sqrt(1 - DRIFT_MEMORY**2), len(self.drift))
        self.drift = DRIFT_MEMORY * self.drift + shock
        log_mean = self.log_level + self.drift + self.promo_effect * promoted
        log_mean += self.elasticity * np.log(relative_price)
        if day is not None:
            angle = 2 * np.pi * day.timetuple().tm_yday / 365.25
            log_mean += self.weekday_strength * WEEKDAY_EFFECT[day.weekday()]
            log_mean += self.yearly[:, 0] * np.cos(angle) + self.yearly[:, 1] * np.sin(angle)
        mean = np.exp(log_mean) * lift * (self.launch <= self.period)
        units = self.rng.poisson(mean * self.rng.gamma(DISPERSION, 1 / DISPERSION, len(mean)))
        # A series sells on its first open day, so that the files hold as many series as were asked for.
        first = self.awaits_first_sale & (mean > 0)
        self.awaits_first_sale &= ~first
        self.period += 1
        return np.maximum(units, first)


def launches(rng: np.random.Generator, size: int, periods: int) -> np.ndarray:
    """The first period of each series. The longer the history, the more series start inside it."""
    late = rng.permutation(size) < size * min(0.1 + periods / 2500, 0.75)
    return np.where(late, rng.integers(periods // 20, periods, size), 0)


def days_from(first: date, count: int) -> list[date]:
    return [first + timedelta(offset) for offset in range(count)]
