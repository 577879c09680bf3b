"""Runs of zeros that were most likely stock-outs."""

import math
from itertools import pairwise

STEADY_SHARE, CHANCE = 0.6, 0.001


def stockouts(shop, series, calendar):
    """The first and last period of each, and the share of its periods that are known."""
    if shop.settings.missing != "zero":
        return []
    sales_read, leeway = min(20, shop.year), shop.year // 12
    long_events = [each for each in calendar.occurrences if each.is_long and each.place == series.place]
    known = [period for period in range(shop.cutoff + 1) if not math.isnan(series.units[period])]
    sales = [position for position, period in enumerate(known) if series.units[period] > 0]
    runs, found = [], []
    for count, (before, after) in enumerate(pairwise([*sales, len(known)])):
        zeros, first, last = (
            after - before - 1,
            known[before] + 1,
            known[after] - 1 if after < len(known) else shop.cutoff,
        )
        if zeros < max(shop.cycle, 2):
            continue
        came_before = any(start <= first - shop.year + leeway and end >= first - shop.year for start, end in runs)
        runs.append((first, last))
        in_event = [
            min(last, shop.period_of(each.last_day)) - max(first, each.first_period) + 1 for each in long_events
        ]
        if count >= sales_read and not came_before and 2 * max(in_event, default=0) <= zeros:
            share = sales_read / (before - sales[count - sales_read] + 1)
            if share >= STEADY_SHARE and (1 - share) ** zeros < CHANCE:
                found.append((first, last, zeros / (last - first + 1)))
    return found
