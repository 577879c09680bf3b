"""Where the holdout starts."""

from dataclasses import dataclass
from typing import Self

from train.errors import ShelfcastError
from train.models.marts import Marts

# With fewer rows than this, the holdout's errors say too little, so it is made longer.
HOLDOUT_ROWS = 600


@dataclass(frozen=True)
class Split:
    """Labels up to `cutoff` are trained on. Those after `holdout_origin` first serve as the holdout."""

    holdout_origin: int
    cutoff: int
    later_origins: tuple[int, ...] = ()
    """Further origins within the holdout, from which it is forecast as well."""

    @classmethod
    def before(cls, marts: Marts, cutoff: int) -> Self:
        first, *later = holdout_origins(marts, cutoff)
        return cls(first, cutoff, tuple(later))

    @property
    def origins(self) -> list[int]:
        return [self.holdout_origin, *self.later_origins]


def holdout_origins(marts: Marts, cutoff: int) -> list[int]:
    """The holdout is one horizon long: longer where series are few, and shorter where history is."""
    warehouse, cycle = marts.warehouse, marts.settings.cycle
    origins = warehouse.origins(before=cutoff)
    weeks = (cutoff - min(origins, default=cutoff) + cycle - 1) // cycle
    if weeks < 2:
        raise ShelfcastError(
            f"too little history before {warehouse.label(cutoff)} to train and to check the result. "
            "Choose a later cutoff, fewer folds or a shorter horizon."
        )
    (series,) = warehouse.rows(f"select count(*) from series where known_from <= {cutoff}")[0]
    for_few_series = min(HOLDOUT_ROWS // max(1, series * cycle), weeks // 4) * cycle
    earliest = cutoff - weeks // 2 * cycle
    wanted = max(earliest, cutoff - max(marts.settings.holdout_length, for_few_series))
    whole = [origin for origin, has_every_series in origins.items() if has_every_series and origin >= earliest]
    first = max((origin for origin in whole if origin <= wanted), default=None)
    if first is None:
        first = min(whole or origins, key=lambda origin: abs(origin - wanted))
    return [first, *(origin for origin in whole if origin > first)]


def too_little_history(marts: Marts, split: Split) -> ShelfcastError:
    return ShelfcastError(
        f"too little history: no demand to learn from up to {marts.warehouse.label(split.holdout_origin)}, "
        "where the holdout starts. Shorten the horizon or add older sales."
    )
