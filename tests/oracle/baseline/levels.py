"""A series' level at an origin, and the baseline that follows from all the parts."""

import math
from dataclasses import dataclass

import numpy as np

from oracle.baseline import seasons
from oracle.baseline.days import PlaceDays, special_days
from oracle.baseline.events import Calendar, event_lifts
from oracle.baseline.shop import at, clip, first_known, known, mean, ratio, trailing
from oracle.baseline.stockouts import stockouts

LEAST_PRIOR, LEAST_LIFT, TELLING_CHANGE = 0.05, 0.5, 0.25
JUMP_STARTS, JUMP_IS_CERTAIN, LEAST_ERROR = 4, 7, 0.05
PACE_AFTER_A_YEAR, LEAST_GROWTH = 0.5, 0.5
HOLIDAY_LIFT, WEEKDAY_VARIANCE = 0.3, 0.01


@dataclass
class Level:
    plain: float
    windows: list
    age: float
    growth_per_period: float
    year_mean: float
    change: float
    in_new_event: float


class Baseline:
    """Takes history apart in order: stock-outs, special days, events, steps, seasons and growth."""

    def __init__(self, shop):
        self.shop, calendar = shop, Calendar(shop)
        self.stockouts = {series: stockouts(shop, series, calendar) for series in shop.series}
        self.in_new_event = {place: calendar.in_new_event(place) for place in shop.places}
        self.days, self.day_lifts = {}, dict.fromkeys(shop.places, np.ones(len(shop.periods)))
        if shop.is_daily:
            self.days = {place: PlaceDays(shop, place, calendar.in_long_event(place)) for place in shop.places}
            self.day_lifts = special_days(shop, calendar, self.days)
        departures = {place: self.days[place].departure if self.days else [] for place in shop.places}
        self.event_lifts = event_lifts(shop, calendar, departures)

        self.demand, self.steps, self.own, self.seasons, self.growth = {}, {}, {}, {}, {}
        for series in shop.series:
            in_hindsight, place = self.event_lifts[series][1], series.place
            self.demand[series] = seasons.bucket_demand(
                shop, series, self.stockouts[series], in_hindsight, self.in_new_event[place], self.days.get(place)
            )
            self.steps[series] = list(seasons.steps(self.demand[series], shop.buckets_per_year))
            self.own[series] = seasons.OwnSeason(shop, series, self.demand[series], self.steps[series])
        peers = {series: shop.peers_of(series) for series in shop.series}
        of_groups = {
            group: seasons.group_season([self.own[series] for series in shop.members(group)])
            for group in {0, *peers.values()}
        }
        for series in shop.series:
            self.seasons[series] = seasons.Season(shop, self.own[series], of_groups[peers[series]], of_groups[0])
        for series, season in self.seasons.items():
            season.weigh_group([self.seasons[other] for other in shop.series if peers[other] == peers[series]])
            self.growth[series] = seasons.growth(shop, self.demand[series], season.season)

    def lifts(self, series):
        return (
            self.seasons[series].season[self.shop.bucket] * self.day_lifts[series.place] * self.event_lifts[series][0]
        )

    def window_level(self, series, origin, length, year_mean):
        periods = trailing(np.array(self.shop.periods), origin, length)
        usable = periods[~np.isnan(series.units[periods]) & ~self.in_new_event[series.place][periods]]
        if not len(usable):
            return math.nan
        sold_out = sum(
            share
            for first, last, share in self.stockouts[series]
            for period in periods
            if first <= period <= last < origin
        )
        lift = self.lifts(series)[usable].mean() * max(0, 1 - sold_out / len(usable))
        prior = max(LEAST_PRIOR, LEAST_LIFT - lift)
        return (series.units[usable].mean() + prior * year_mean) / (lift + prior)

    def peer_level(self, series, origin):
        """The mean of its group with the fewest known periods."""
        length, found = self.shop.settings.baseline_windows[1], []
        for group in series.groups:
            units = known([trailing(member.units, origin, length) for member in self.shop.members(group)])
            if len(units):
                found.append((len(units), group, units.mean()))
        return min(found)[-1] if found else 0

    def level(self, series, origin):
        shop, memory, now = self.shop, self.shop.settings.memory, self.shop.bucket[origin + 1]
        short, middle, long = shop.settings.baseline_windows
        year_mean = mean(trailing(series.units, origin, memory))
        change = mean(
            trailing(np.abs(series.units[shop.cycle :] - series.units[: -shop.cycle]), origin - shop.cycle, memory)
        )
        change = first_known(change, year_mean / 4 + math.sqrt(year_mean))
        windows = [self.window_level(series, origin, length, year_mean) for length in (short, middle, long)]

        of_short, of_middle, of_long = windows
        ages = [(now - step.bucket) * shop.cycle for step in self.steps[series] if step.known_after < now]
        if ages and min(ages) < middle:
            of_middle, of_long = first_known(of_short, of_middle), first_known(of_short, of_long)
        elif ages and min(ages) < long:
            of_long = first_known(of_middle, of_long)

        def trust(level, length):
            return 1 / (1 + ratio(first_known(change, 0), TELLING_CHANGE * np.fmax(level, of_long)) ** 2 / length)

        short_trust, middle_trust = trust(of_short, short), trust(of_middle, middle)
        middle_gap = first_known(middle_trust * (of_middle - of_long), 0)
        short_gap = first_known(short_trust * (of_short - of_long), middle_gap)
        level = first_known(of_long, year_mean) + (short_gap + middle_gap) / 3
        jump = ratio(abs(of_short - level), change / math.sqrt(short) + LEAST_ERROR * level)
        if shop.is_daily and jump > JUMP_STARTS:
            level += (of_short - level) * clip((jump - JUMP_STARTS) / (JUMP_IS_CERTAIN - JUMP_STARTS))
        if math.isnan(level):
            level = self.peer_level(series, origin)

        age = (long - 1 - first_known(short_trust * (long - short) + middle_trust * (long - middle), 0) / 3) / 2
        growth = first_known(ratio(at(self.growth[series], now - 1) / shop.cycle, level), 0)
        is_read = trailing(self.in_new_event[series.place] & ~np.isnan(series.units), origin, short)
        in_new_event = ratio(
            *(trailing(each, origin, short)[is_read].sum() for each in (series.units, self.lifts(series)))
        )
        return Level(level, windows, age, growth, year_mean, change, in_new_event)

    def weekday_lift(self, series, origin, target, level):
        if not self.shop.is_daily:
            return 1
        latest, memory = origin - (origin - target) % 7, self.shop.settings.memory
        of_place = first_known(at(self.days[series.place].weekday_lift, latest), 1)
        days = [
            day
            for day in range(latest, max(-1, latest - memory), -7)
            if abs(self.day_lifts[series.place][day] - 1) < HOLIDAY_LIFT
        ]
        own = ratio(mean(series.units[days]), level.year_mean)
        weeks = len(known(trailing(series.units, origin, memory))) / 7
        squared_error = ratio(ratio(level.change, level.year_mean) ** 2, weeks)
        return of_place + first_known((own - of_place) * WEEKDAY_VARIANCE / (WEEKDAY_VARIANCE + squared_error), 0)

    def forecast(self, series, origin, horizon, level):
        """The columns of the model `baseline`."""
        shop, target, in_new_event = self.shop, origin + horizon, self.in_new_event[series.place]
        damping = PACE_AFTER_A_YEAR ** (1 / shop.year)
        periods_of_growth = level.age + sum(damping**step for step in range(1, horizon + 1))
        event_lift = self.event_lifts[series][0][target]
        if in_new_event[origin] and in_new_event[target]:
            event_lift = first_known(ratio(level.in_new_event, level.plain), event_lift)
        has_season = self.seasons[series].exists[shop.bucket[origin + 1]]
        parts = {
            "level": level.plain * max(LEAST_GROWTH, 1 + level.growth_per_period * periods_of_growth),
            "season": self.seasons[series].seen_from(shop.bucket[origin + 1], shop.bucket[target]) if has_season else 1,
            "weekday_lift": self.weekday_lift(series, origin, target, level),
            "day_lift": self.day_lifts[series.place][target],
            "event_lift": event_lift,
        }
        return parts | {"baseline": max(0, math.prod(parts.values()))}
