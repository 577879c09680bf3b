"""Rows of a mart, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

Array = NDArray
# A row's key holds its series above its origin, and that above its horizon.
ORIGIN_BITS, HORIZON_BITS = 21, 11


def ratio(above: Array, below: Array) -> Array:
    """It is 0 where there is nothing to divide by."""
    return np.divide(above, below, out=np.zeros(above.shape), where=below > 0)


def origin_key(series_id: Array, origin: Array) -> Array:
    """An origin before 1970 is negative, hence the shift."""
    return (series_id.astype(np.int64) << ORIGIN_BITS) + origin + 2 ** (ORIGIN_BITS - 1)


def row_key(series_id: Array, origin: Array, horizon: Array) -> Array:
    return (origin_key(series_id, origin) << HORIZON_BITS) + horizon


@dataclass(frozen=True)
class Rows:
    series_id: Array
    origin: Array
    horizon: Array
    actual: Array
    weight: Array
    unit_value: Array
    level: Array
    """The recent mean in units, over as many periods as the label covers."""
    open_part: Array
    """The share of the period in which the series trades: 0 where it is closed."""
    seasonal_naive: Array
    moving_average: Array
    baseline: Array
    noise: Array
    """The usual change from cycle to cycle, as a share of the level."""
    zero_share: Array
    features: Array
    """One column for each feature pulled, in 32-bit floats."""

    def __len__(self) -> int:
        return len(self.series_id)

    def __getitem__(self, which: Array) -> "Rows":
        return Rows(*(getattr(self, field.name)[which] for field in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence["Rows"]) -> "Rows":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    @property
    def period(self) -> Array:
        return self.origin + self.horizon

    @property
    def is_open(self) -> Array:
        return self.open_part > 0

    @property
    def key(self) -> Array:
        """One number per row that sorts by series, origin and horizon."""
        return row_key(self.series_id, self.origin, self.horizon)

    @property
    def origin_key(self) -> Array:
        """One number for all the rows of a series and origin."""
        return origin_key(self.series_id, self.origin)

    def without_features(self) -> "Rows":
        return replace(self, features=np.empty((len(self), 0), np.float32))

    def totals(self, cover: int, *values: Array) -> tuple["Rows", list[Array]]:
        """Sums sorted rows, and values beside them, over each series' and origin's first periods."""
        within = self.horizon <= cover
        rows = self[within]
        starts = np.flatnonzero(np.diff(rows.origin_key, prepend=-1))

        def total(column: Array) -> Array:
            return np.add.reduceat(column.astype(np.float64), starts) if len(starts) else np.empty(0)

        summed = replace(
            rows[starts],
            horizon=total(np.ones(len(rows))).astype(np.int32),
            open_part=(total(rows.open_part) > 0).astype(np.float32),
            **{
                name: total(getattr(rows, name))
                for name in ("actual", "level", "seasonal_naive", "moving_average", "baseline")
            },
        )
        return summed, [total(column[within]) for column in values]
