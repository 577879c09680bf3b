"""Finds the stretches in which a group of series sold nothing, and which neither chance nor habit explains.

Arrays have a row for each group and a column for each period, up to the cutoff.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from train.models.rows import Array

# Chance may raise a false alarm on one night in this many, over all the groups of an attribute.
NIGHTS_PER_FALSE_ALARM = 1000
# A group is named with others only if its own silence would come on fewer than one night in seven.
LEAST_SURPRISE = np.log(7)
# This many earlier silences may have been faults too. More are a habit.
ACCIDENTS = 2
# Where some group or other often falls silent, as items do that sell out, a loss must be this many times theirs.
TIMES_THE_HABIT = 3
# A group that is silent on this share of a weekday keeps its own hours then, as on every other Sunday.
OWN_HOURS = 1 / 3
# A group needs this many periods with sales to have a usual level.
FEWEST_SELLING = 4
# The weight of the latest sales in that level. It follows a fading season within about three periods.
LEVEL_WEIGHT = 0.3
# One imagined period that is off by a half keeps a short history from looking steadier than it is.
PRIOR_VARIANCE = 0.25
# It keeps a division or a log away from zero.
TINY = 1e-9


@dataclass(frozen=True)
class Silence:
    """A group's row, the first and last column in which it should have sold, and its usual units in one of them."""

    group: int
    first: int
    last: int
    usual: float
    surprise: float
    """Minus the log of the chance that any of the groups would be as silent."""


def unexplained_silences(units: Array, is_marked: Array, cycle: int, judged_from: int) -> list[Silence]:
    """Those that reach the column `judged_from`, in the order of the rows. The earlier ones show what is habit."""
    has_sold = units > 0
    # Where nothing at all sold, no group stands out.
    is_due = ~is_marked & has_sold.any(axis=0) & (has_sold.cumsum(axis=1) > 0)
    usual = usual_units(units, cycle)
    surprise = np.minimum(surprise_by_size(units, usual), surprise_by_habit(has_sold, is_due, cycle))
    surprise[has_sold.sum(axis=1) < FEWEST_SELLING] = 0
    surprise *= is_due & ~has_sold

    # Among so many groups, one is as silent as this on any night.
    surprise_of_any = np.log(len(units))
    silences = []
    for group in np.flatnonzero(surprise.sum(axis=1) > surprise_of_any + LEAST_SURPRISE):
        silent = np.flatnonzero(surprise[group])
        sales_before = has_sold[group].cumsum()[silent]
        for stretch in np.split(silent, np.flatnonzero(np.diff(sales_before)) + 1):
            if (own := surprise[group, stretch].sum() - surprise_of_any) > LEAST_SURPRISE:
                first, last = int(stretch[0]), int(stretch[-1])
                silences.append(Silence(int(group), first, last, usual[group, stretch].mean(), own))
    return beyond_habit(beyond_chance(silences), cycle, judged_from)


def usual_units(units: Array, cycle: int) -> Array:
    """What each group sells in a period in which it sells: its level until then, times its weekday's share."""
    has_sold = units > 0
    typical = np.zeros(units.shape)
    for weekday in range(cycle):
        like = np.s_[:, weekday::cycle]
        typical[like] = row_sums(units[like]) / np.maximum(row_sums(has_sold[like]), 1)
    usual, level = np.zeros(units.shape), np.ones(len(units))
    for period in range(units.shape[1]):
        usual[:, period] = level * typical[:, period]
        relative = units[:, period] / np.maximum(typical[:, period], TINY)
        level += LEVEL_WEIGHT * (relative - level) * has_sold[:, period]
    return usual


def surprise_by_size(units: Array, usual: Array) -> Array:
    """Minus the log of the chance of no sale, for a negative binomial with the group's usual units and noise."""
    has_sold = units > 0
    misses = np.log(np.maximum(units, TINY) / np.maximum(usual, TINY)) * has_sold
    variance = (row_sums(misses**2) + PRIOR_VARIANCE) / np.maximum(row_sums(has_sold), 1)
    # On a holiday the groups that did sell sold little, and less is expected of the others too.
    trade = np.minimum(units.sum(axis=0) / np.maximum((usual * has_sold).sum(axis=0), TINY), 1)
    # Periods without a sale are not in the usual units, so the first unit of each proves nothing.
    expected = np.maximum(usual * trade - 1, 0)
    # Counts vary by one over their mean anyway. That is taken off, up to half, since the variance is an estimate.
    dispersion = np.maximum(variance - 1 / np.maximum(usual, 1), variance / 2)
    of_counts = np.log1p(expected * dispersion) / dispersion
    # Kilos or tonnes do not say how many sales they were, so their steadiness alone may tell more.
    is_measured = (units % 1 > 0).any(axis=1, keepdims=True)
    return np.maximum(of_counts, is_measured * (usual > 0) * trade / variance)


def surprise_by_habit(has_sold: Array, is_due: Array, cycle: int) -> Array:
    """The same by how often the group was silent between its sales. It is infinite where that is no habit."""
    is_past = is_due & (has_sold[:, ::-1].cumsum(axis=1)[:, ::-1] > 0)
    was_silent = is_past & ~has_sold
    share = np.zeros(has_sold.shape)
    for weekday in range(cycle):
        like = np.s_[:, weekday::cycle]
        silent, seen = row_sums(was_silent[like]), row_sums(is_past[like])
        of_weekday = np.where(seen > 0, silent / np.maximum(seen, 1), 1)
        share[like] = of_weekday * (of_weekday >= OWN_HOURS)
    # Without the weekdays on which it keeps its own hours. A silence of several periods is one occasion.
    was_silent &= share == 0
    sales_before = np.where(was_silent, has_sold.cumsum(axis=1), 0)
    occasions = row_sums(np.diff(np.maximum.accumulate(sales_before, axis=1), prepend=0) > 0)
    overall = row_sums(was_silent) / np.maximum(row_sums(is_past & (share == 0)), 1)
    share = np.maximum(share, np.where(occasions > ACCIDENTS, overall, 0))
    with np.errstate(divide="ignore"):
        return -np.log(share)


def beyond_chance(silences: list[Silence]) -> list[Silence]:
    """Silences that began together count together: three small shops prove what one does not."""
    together: dict[int, float] = defaultdict(float)
    for silence in silences:
        together[silence.first] += silence.surprise
    return [silence for silence in silences if together[silence.first] > np.log(NIGHTS_PER_FALSE_ALARM)]


def beyond_habit(silences: list[Silence], cycle: int, judged_from: int) -> list[Silence]:
    """The judged silences that, with those that began with them, lost far more than earlier ones often did."""
    lost: dict[int, float] = defaultdict(float)
    for silence in silences:
        lost[silence.first] += silence.usual
    # Shops that drop out on successive nights of one week do not excuse each other.
    earlier = {each.first for each in silences if each.last < judged_from or each.first < judged_from - cycle}

    def habit(first: int) -> float:
        losses = sorted((lost[start] for start in earlier - {first}), reverse=True)
        return losses[ACCIDENTS] if len(losses) > ACCIDENTS else 0

    judged = [silence for silence in silences if silence.last >= judged_from]
    is_beyond = {first: lost[first] > TIMES_THE_HABIT * habit(first) for first in {each.first for each in judged}}
    return [silence for silence in judged if is_beyond[silence.first]]


def row_sums(values: Array) -> Array:
    return values.sum(axis=1, keepdims=True)
