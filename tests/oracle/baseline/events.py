"""When each event took place, and what it does to each series."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from oracle.baseline.shop import at, first_known, mean, variance

LONG_DAYS, FIXED_SHIFT, GREATEST_SHIFT, DAYS_BEFORE, DAYS_AFTER = 14, 7, 45, 14, 7
ORDINARY_CYCLES, YEARS_READ = 3, 4
SHOP_ERRORS, GROUP_ERRORS, OWN_ERRORS = 2, 2, 3


@dataclass(eq=False)
class Occurrence:
    place: str
    name: str
    first_period: int
    first_day: int
    last_day: int
    is_long: bool
    keeps_its_date: bool
    is_fixed: bool
    moves: bool

    @property
    def felt(self):
        before, after = (DAYS_BEFORE, DAYS_AFTER) if self.moves and not self.is_long else (0, 0)
        return range(self.first_day - before, self.last_day + after + 1)

    def phase(self, day):
        return (day - self.first_day) // 7 if day < self.first_day else int(day > self.last_day)


def occurrences(shop):
    listed = defaultdict(lambda: defaultdict(list))
    for place, name, period, first_day, last_day, _ in shop.events:
        listed[place, name][period] += [first_day, last_day]
    for (place, name), days in listed.items():
        runs = []
        for _, run in groupby(enumerate(sorted(days)), lambda pair: pair[1] - pair[0]):
            periods = [period for _, period in run]
            first_day, last_day = min(days[periods[0]]), max(days[periods[-1]])
            span = first_day, last_day
            if last_day - first_day >= FIXED_SHIFT and all(len(set(days[period])) == 1 for period in periods):
                span = shop.day_of(periods[0]), shop.day_of(periods[-1] + 1) - 1
            if len(periods) <= shop.year:
                runs.append((first_day, periods[0], *span))
        shifts = [abs(later[0] - earlier[0] - 365) for earlier, later in pairwise(runs)]
        yearly = [shift for shift in shifts if shift <= GREATEST_SHIFT]
        for _, *run in runs:
            yield Occurrence(
                place,
                name,
                *run,
                is_long=mean([last - first + 1 for *_, first, last in runs]) >= LONG_DAYS,
                keeps_its_date=all(shift <= 1 for shift in shifts),
                is_fixed=bool(shifts) and max(shifts) <= FIXED_SHIFT,
                moves=2 * len(yearly) > len(shifts) and max(yearly) > FIXED_SHIFT,
            )


class Calendar:
    """Each day of a place is given to one phase of one occurrence."""

    def __init__(self, shop):
        self.shop, self.occurrences = shop, list(occurrences(shop))
        self.counted = [each for each in self.occurrences if self.counts(each)]
        claims = defaultdict(list)
        for each in self.counted:
            for day in each.felt:
                rank = each.phase(day) != 0, each.first_day - each.last_day, abs(day - each.first_day), each.name
                claims[each.place, day].append((rank, each.first_period, each))
        # By place and period, the share of its days that each occurrence and phase has.
        self.shares = defaultdict(Counter)
        for (place, day), rivals in claims.items():
            period, winner = shop.period_of(day), min(rivals)[-1]
            if period in shop.periods:
                self.shares[place, period][winner, winner.phase(day)] += 1 / (
                    shop.day_of(period + 1) - shop.day_of(period)
                )

    def counts(self, each):
        last_period = self.shop.period_of(each.last_day)
        within_history = min(last_period, self.shop.hindsight) - max(each.first_period, 0)
        is_season = each.is_fixed and not each.is_long and not self.shop.is_daily
        return not is_season and last_period >= 0 and 2 * within_history < self.shop.hindsight

    def during(self, place, period):
        return [each for each, _ in self.shares.get((place, period), ())]

    def measured_by(self, occurrence):
        """The last period that is read to measure it."""
        return (
            self.shop.period_of(occurrence.felt[-1]) + ORDINARY_CYCLES * self.shop.cycle + self.shop.feast_known_after
        )

    def forerunner(self, occurrence):
        """The first period of the latest occurrence that every forecast of this one may know."""
        origin = self.shop.period_of(occurrence.felt[0]) - self.shop.horizon
        earlier = [each for each in self.counted if each.name == occurrence.name and self.measured_by(each) <= origin]
        return max((each.first_period for each in earlier), default=-math.inf)

    def in_long_event(self, place):
        return np.array([any(each.is_long for each in self.during(place, period)) for period in self.shop.periods])

    def in_new_event(self, place):
        new = {each for each in self.counted if each.is_long and self.forerunner(each) == -math.inf}
        return np.array([not new.isdisjoint(self.during(place, period)) for period in self.shop.periods])

    def readings(self):
        """For each phase of each past occurrence, the weights of its own periods and of the ordinary ones around it."""
        shop, own, ordinary = self.shop, defaultdict(Counter), defaultdict(Counter)
        for (place, period), shares in self.shares.items():
            for (each, phase), share in shares.items():
                if self.measured_by(each) > shop.hindsight:
                    continue
                own[each, phase][period] = share**2
                first, last = shop.period_of(each.felt[0]), shop.period_of(each.felt[-1])
                reach = ORDINARY_CYCLES * shop.cycle
                for other in [*range(first - reach, first), *range(last + 1, last + reach + 1)]:
                    is_taken = any(rival.is_long or rival.name == each.name for rival in self.during(place, other))
                    if (other - period) % shop.cycle == 0 and other >= 0 and not is_taken:
                        ordinary[each, phase][other] += share
        return [(each, phase, own[each, phase], ordinary[each, phase]) for each, phase in own]

    def share_of_past_events(self, place, period):
        shares = self.shares[place, period].items()
        return sum(share for (each, _), share in shares if self.measured_by(each) <= self.shop.hindsight)


def departure(calendar, series, own, ordinary, day_departures):
    """The series' weight among its peers, what the phase added to its demand, and the noise of that as a variance."""
    if not ordinary or series.start > min(*own, *ordinary):
        return None

    def over(weights, value):
        return sum(weight * value(period) for period, weight in weights.items() if units(period) >= 0)

    def units(period):
        return series.units[period]

    def day_lift(period):
        return 1 + first_known(at(day_departures, period), 0)

    def exposure(period):
        return day_lift(period) * calendar.share_of_past_events(series.place, period)

    if over(ordinary, units) <= 0 or over(own, exposure) <= 1e-6:
        return None
    usual = over(ordinary, units) / over(ordinary, day_lift)
    added = (over(own, units) / usual - over(own, day_lift)) / over(own, exposure)
    noise = max(0, over(ordinary, lambda period: units(period) ** 2) / over(ordinary, units) / usual - 1)
    inside, outside = np.array(list(own.values())), np.array(list(ordinary.values()))
    error = inside @ inside + inside.sum() ** 2 * (outside @ outside) / outside.sum() ** 2
    return usual / (1 + usual), added, noise * error / sum(own[period] * exposure(period) for period in own) ** 2


def shrunk(prior, departures, members, first_period, errors, year):
    """What these series' departures say up to an occurrence, as far as it differs from the prior beyond chance."""
    pooled = {}
    for period, by_series in departures.items():
        found = [by_series[series] for series in members if series in by_series]
        if found and first_period - YEARS_READ * year <= period <= first_period:
            weights, added, noise = np.array(found).T
            pooled[period] = weights @ added / weights.sum(), weights**2 @ noise / weights.sum() ** 2
    if first_period not in pooled:
        return prior
    added, noise = np.array(list(pooled.values())).T
    squared_error = max(first_known(variance(added), 0), mean(noise * np.maximum(1, 1 + added))) / len(added)
    gap = added.mean() - prior
    return prior + gap * max(0, 1 - errors**2 * squared_error / max(gap**2, 1e-12))


def event_lifts(shop, calendar, day_departures):
    """By series, each period's lift as known a horizon ahead, and in hindsight."""
    departures = defaultdict(lambda: defaultdict(dict))
    at_place = set()
    for each, phase, own, ordinary in calendar.readings():
        at_place.add((each.place, each.name, phase, each.first_period))
        by_series = departures[each.name, phase][each.first_period]
        for series in shop.series:
            if series.place == each.place and (
                found := departure(calendar, series, own, ordinary, day_departures[each.place])
            ):
                by_series[series] = found

    effects, peers = {}, {series: shop.peers_of(series) for series in shop.series}
    for event, measured in departures.items():
        for period in measured:
            of_shop = shrunk(0, measured, shop.series, period, SHOP_ERRORS, shop.year)
            for group in set(peers.values()):
                members = [series for series in shop.series if peers[series] == group]
                of_group = shrunk(of_shop, measured, members, period, GROUP_ERRORS, shop.year)
                for series in members:
                    effects[series, event, period] = shrunk(of_group, measured, [series], period, OWN_ERRORS, shop.year)

    lifts = {series: np.ones((2, len(shop.periods))) for series in shop.series}
    for (place, period), shares in calendar.shares.items():
        for (each, phase), share in shares.items():
            for sight, latest in enumerate([calendar.forerunner(each), each.first_period]):
                usable = [first for first in departures[each.name, phase] if first <= latest]
                source = max(
                    usable, key=lambda first: ((place, each.name, phase, first) in at_place, first), default=None
                )
                for series in shop.series:
                    if series.place == place and source is not None:
                        lifts[series][sight, period] += share * effects[series, (each.name, phase), source]
    return {series: np.maximum(0, lift) for series, lift in lifts.items()}
