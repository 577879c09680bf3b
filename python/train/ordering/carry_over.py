"""What a unit costs beyond the cover, if it is left at the end of it.

With no lead time it costs nothing, because the next order is one unit smaller. With a lead time, the next order is
placed before anyone knows whether the unit will be left. And it is left when demand is low, which is when the next
cover has plenty too. If running out in two covers in a row has the correlation r, then setting the gain of the last
unit to zero in both shows that it is held for 1 / (1 - r) covers, in effect, and not for one.
"""

import numpy as np

from train.models.rows import Array
from train.ordering.demand_paths import quantile

MOST_CORRELATION = 0.6


def further_covers(short: Array, seen: Array, next_demand: Array, level: Array) -> Array:
    """For each series, the covers for which a unit that is left goes on costing.

    All but `level`, the chance that an order lasts, are by series and path: `short` is the demand of the cover less
    the stock for it without an order, and `seen` is the demand that will be known when the next order is placed.
    """
    needed = np.maximum(quantile(short, level), 0).astype(np.float32)[:, None]
    next_short = next_demand - np.maximum(needed - short, 0)
    # The next order makes up for whatever can be foreseen by then.
    seen = seen - seen.mean(axis=1, keepdims=True)
    next_short -= seen * (np.sum(seen * next_short, axis=1) / np.sum(seen**2, axis=1).clip(1e-9))[:, None]

    runs_out, runs_out_next = short > needed, next_short > quantile(next_short, level)[:, None]
    now, later = runs_out.mean(axis=1), runs_out_next.mean(axis=1)
    together = np.mean(runs_out & runs_out_next, axis=1) - now * later
    correlation = (together / np.sqrt(now * (1 - now) * later * (1 - later)).clip(1e-9)).clip(0, MOST_CORRELATION)
    return correlation / (1 - correlation)
