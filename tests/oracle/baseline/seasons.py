"""From a series' demand by bucket to its steps, its season and its growth."""

import math
from dataclasses import dataclass

import numpy as np

from oracle.baseline.shop import at, clip, first_known, known, line, mean, median, ratio, trailing, variance

LEAST_LIFT, FEAST_DEVIATIONS = 0.2, 2.5
STEP_DEVIATIONS, STEP_RATIO = 4, 1.25
MOST_YEARS, STRAIGHT_LINE = 4, 0.8
PRIOR_BUCKETS, LEAST_PRIOR, ASSUMED_OWN_SLOPE, NOISY_CHANGE = 12, 0.001, 0.5, 0.4
POOLED_MEMBERS, LEAST_MEDIAN, HIGHEST_SEASON = 10, 0.3, 4
SLOPE_STARTS, SLOPE_IS_CERTAIN, STRAIGHT, CROOKED, FEWEST_BUCKETS, LEAST_SEASON = 4, 7, 1.5, 2.5, 8, 0.3


def bucket_demand(shop, series, stockouts, lifts, in_new_event, days):
    worth = lifts.copy()
    for first, last, known_share in stockouts:
        if last < shop.hindsight and last - first < shop.year // 4:
            worth[first : last + 1] = 1 - known_share
    means, promos = np.full((2, len(shop.buckets)), np.nan)
    for bucket, periods in enumerate(shop.buckets):
        past = periods[periods <= shop.cutoff]
        units, feast_lift = known(series.units[past]), 1
        if days:
            told = periods[periods + shop.feast_known_after <= shop.hindsight]
            feasts = told[np.abs(days.departure[told]) > FEAST_DEVIATIONS * days.noise[told]]
            feast_lift += first_known(
                ratio(days.departure[feasts] @ days.usual[feasts], np.nansum(days.usual[told])), 0
            )
        ordinary_periods = (len(units) + (worth[past] - 1).sum()) * feast_lift
        if len(units) and not in_new_event[periods].any() and ordinary_periods > LEAST_LIFT * len(units):
            means[bucket], promos[bucket] = units.sum() / ordinary_periods, series.promo[periods].sum() / shop.cycle
    without_promos = means.copy()
    for bucket in np.flatnonzero(means > 0):
        units, promo = (known(trailing(values, bucket, shop.buckets_per_year)) for values in (means, promos))
        if promo.min() < promo.max() and (slope := np.cov(promo, units)[0, 1] / promo.var(ddof=1)) > 0:
            without_promos[bucket] = max(0, means[bucket] - slope * (promos[bucket] - promo.mean()))
    return without_promos


@dataclass
class Step:
    bucket: int
    known_after: int
    sharpness: float
    size: float


def steps(demand, year):
    side, changes = max(3, year // 8), np.abs(np.diff(demand, prepend=np.nan))

    def side_mean(first):
        return demand[first : first + side].mean() if first >= 0 else math.nan

    for bucket in range(side, len(demand) - side + 1):
        before, after = side_mean(bucket - side), side_mean(bucket)
        if not (before > 0 and after > 0 and max(after / before, before / after) > STEP_RATIO):
            continue
        within = math.sqrt((variance(demand[bucket - side : bucket]) + variance(demand[bucket : bucket + side])) / 2)
        deviation = max(within, first_known(mean(trailing(changes, bucket - 1, year + 1)), 0))
        last_year = ratio(side_mean(bucket - year), side_mean(bucket - year - side))
        came_last_year = math.log(max(last_year, 1e-9)) / math.log(after / before) >= 1 / 3
        if abs(after - before) > STEP_DEVIATIONS * deviation and not came_last_year:
            of_season = 1 if last_year > STEP_RATIO or last_year < 1 / STEP_RATIO else last_year
            yield Step(bucket, bucket + side - 1, abs(after - before) / (deviation + 1e-9), after / before / of_season)


class OwnSeason:
    """Each bucket's season in earlier years, and the season that it turned out to have."""

    def __init__(self, shop, series, demand, steps):
        year, units = shop.buckets_per_year, demand.copy()
        steps = [step for step in steps if step.known_after < shop.bucket[shop.hindsight + 1]]
        for step in steps:
            rivals = [other.sharpness for other in steps if abs(other.bucket - step.bucket) <= year // 8 + 1]
            if step.sharpness == max(rivals):
                units[step.bucket :] /= first_known(step.size, 1)
        year_means = np.array([mean(trailing(units, bucket, year)) or math.nan for bucket in range(len(units))])
        self.actual = units / year_means
        self.change = np.abs(np.diff(units, prepend=np.nan)) / year_means
        self.season = np.full(len(units), np.nan)
        self.start = start = shop.bucket[series.start] if series.start <= shop.cutoff else len(units)

        blind = math.ceil(shop.horizon / shop.cycle) + 6 * shop.is_daily
        exact_year = 365.25 / 7 if shop.settings.grain == "week" else year
        for bucket in range(start, len(units)):
            found = []
            for years in range(1, MOST_YEARS + 1):
                back, fraction = divmod(round(years * exact_year, 4), 1)
                then = bucket - int(back)
                if then < start or back < blind:
                    continue
                year_end = min(max(then + year // 2, start + year - 1), bucket - blind)
                is_centred = then + year // 2 >= start + year - 1
                if not is_centred and line(units[start : year_end + 1])[1] >= STRAIGHT_LINE:
                    continue
                before, value, after = (at(units, then + step) for step in (-1, 0, 1))
                if not shop.is_daily:
                    value += fraction * first_known(before - value, 0)
                elif math.isnan(before + value + after):
                    value = first_known(value, before, after)
                else:
                    value = median([before, value, after])
                found.append(value / year_means[year_end])
            found = sorted(known(found))
            self.season[bucket] = mean(found[1:-1] if len(found) > 2 else found)


def group_season(members):
    seasons = np.array([own.season for own in members]).T
    return np.array(
        [median(each) if median(each) > LEAST_MEDIAN else mean(np.minimum(each, HIGHEST_SEASON)) for each in seasons]
    )


class Season:
    """A series' own season and its group's, with the weight that each had earned before each bucket."""

    def __init__(self, shop, own, of_peers, of_shop):
        self.group = np.array([first_known(*pair, 1) for pair in zip(of_peers, of_shop, strict=True)])
        self.own = np.where(np.isnan(own.season), self.group, own.season)
        self.own_weight, self.agreement, self.squares, self.group_known = np.zeros((4, len(shop.buckets)))
        latest, level_buckets = 5 if shop.is_daily else 1, max(1, shop.settings.baseline_windows[1] // shop.cycle)
        for bucket in range(len(shop.buckets)):
            lately = np.arange(max(0, bucket - 2 * shop.buckets_per_year), bucket - latest + 1)
            both = lately[~np.isnan(own.season + own.actual)[lately]]
            actual, mine, group = own.actual[both], own.season[both], self.group[both]
            prior = first_known(LEAST_PRIOR + PRIOR_BUCKETS * mean((actual - mine) ** 2), 1)
            assumed = ASSUMED_OWN_SLOPE / (1 + (first_known(mean(own.change[lately]), 1) / NOISY_CHANGE) ** 2)
            self.agreement[bucket], self.squares[bucket] = (
                (group - 1) @ (actual - 1) / prior,
                (group - 1) @ (group - 1) / prior,
            )
            own_slope = ((mine - group) @ (actual - group) + prior * assumed) / (
                (mine - group) @ (mine - group) + prior
            )
            in_level = [each for each in range(max(0, bucket - level_buckets), bucket) if own.actual[each] >= 0]
            self.group_known[bucket] = first_known(mean(~np.isnan(of_shop[in_level])), 1)
            self.own_weight[bucket] = clip(own_slope) * first_known(mean(~np.isnan(own.season[in_level])), 1)
        self.exists = np.arange(len(shop.buckets)) >= own.start

    def weigh_group(self, fellows):
        """What is assumed of a series is what all who follow its group have shown."""
        self.group_weight = np.zeros(len(self.group))
        for bucket in np.flatnonzero(self.exists):
            agreement = mean([each.agreement[bucket] for each in fellows if each.exists[bucket]])
            squares = mean([each.squares[bucket] for each in fellows if each.exists[bucket]])
            assumed = (1 + POOLED_MEMBERS * agreement) / (1 + POOLED_MEMBERS * squares)
            slope = (self.agreement[bucket] + assumed) / (self.squares[bucket] + 1)
            self.group_weight[bucket] = clip(slope) * self.group_known[bucket]
        self.season = np.array([self.seen_from(bucket, bucket) for bucket in range(len(self.group))])

    def seen_from(self, now, bucket):
        of_group = 1 + self.group_weight[now] * (self.group[bucket] - 1)
        return of_group + self.own_weight[now] * (self.own[bucket] - of_group)


def growth(shop, demand, season):
    """The slope up to each bucket, where demand has followed a straight line."""
    year, length = shop.buckets_per_year, shop.settings.memory // shop.cycle
    units = demand / np.where(season > LEAST_SEASON, season, np.nan)
    changes, slopes = np.diff(units, prepend=np.nan), np.full(len(demand), np.nan)
    in_a_year = np.array([demand[bucket] - at(demand, bucket - year) for bucket in range(len(demand))])
    for bucket in range(len(demand)):
        lately, noise = trailing(units, bucket, length), mean(trailing(changes, bucket, length) ** 2) / 2
        if len(known(lately)) < FEWEST_BUCKETS or not noise > 0:
            continue
        slope, explained = line(lately)
        errors = math.sqrt(explained * (len(known(lately)) - 2) / max(1 - explained, 1e-9))
        straying = known(lately).var() * (1 - explained) / noise
        if slope and errors > SLOPE_STARTS and straying < CROOKED:
            confirmed = first_known(mean(trailing(in_a_year, bucket, max(1, year // 4))) / year / slope, 1)
            certainty = (errors - SLOPE_STARTS) / (SLOPE_IS_CERTAIN - SLOPE_STARTS)
            slopes[bucket] = (
                slope * clip(confirmed) * clip(certainty) * clip((CROOKED - straying) / (CROOKED - STRAIGHT))
            )
    return slopes
