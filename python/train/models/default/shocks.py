"""What all series do together in one week, or longer period, is one observation however many rows repeat it.

Left to themselves, the trees find features that tell the date and learn each such shock by heart. So they learn what
is shared at a fraction of the pace: enough for an effect that keeps coming back, and too little for luck.
"""

from dataclasses import dataclass

import numpy as np

from train.models.robust_loss import Labels
from train.models.rows import Array, Rows

# The trees overlook up to this share of a shared error in each round.
MOST_OVERLOOKED = 0.9
# Among a few series, the shared error is mostly their own. With this many, half as much is overlooked.
FEW_SERIES = 5


@dataclass(frozen=True)
class Shocks:
    period: Array
    """Each row's target period, counted from 0."""
    overlooked: float

    @classmethod
    def of(cls, rows: Rows, is_daily: bool) -> "Shocks":
        others = len(np.unique(rows.series_id)) - 1
        # What days share is mostly the calendar, such as paydays, and there are enough of them to learn it from.
        overlooked = 0 if is_daily else MOST_OVERLOOKED * others / (others + FEW_SERIES)
        return cls(rows.period - rows.period.min(), overlooked)

    def __getitem__(self, which: Array) -> "Shocks":
        return Shocks(self.period[which], self.overlooked)

    def gradients(self, labels: Labels, fitted: Array, _: object) -> tuple[Array, Array]:
        """Those of `labels`, less most of how far each period's mean error lies from that of all."""
        gradient, pull = labels.gradients(fitted, None)
        if not self.overlooked:
            return gradient, pull
        by_period = np.bincount(self.period, gradient) / np.bincount(self.period, pull).clip(1e-12)
        shock = by_period[self.period] - gradient.mean()
        return gradient - self.overlooked * pull * shock, pull
