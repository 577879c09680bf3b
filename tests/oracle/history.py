"""Features of a series' own demand. Those that take a target line up with it."""

from functools import cache
from statistics import correlation, fmean, pstdev

from oracle.shop import last, mean, ratio, since


class InUnits(float):
    """A quantity of demand, which the marts may state as a multiple of the series' level."""


def in_units(value):
    return None if value is None else InUnits(value)


def lags(shop, series, origin):
    for n in shop.settings.lags:
        yield f"lag_{n}", in_units(shop.y(series, origin - n + 1))


def rolling(shop, series, origin):
    for n in shop.settings.mean_windows:
        yield f"mean_{n}", in_units(shop.mean([series], last(origin, n)))
    known = [period for period in shop.whole_cycles(origin, shop.settings.memory) if period in shop.demand[series]]
    for n in shop.settings.half_lives:
        weights = [0.5 ** ((origin - period) / n) for period in known]
        yield f"decayed_mean_{n}", in_units(fmean(shop.ys([series], known), weights) if known else None)
    for n in shop.settings.spread_windows:
        ys = shop.ys([series], last(origin, n))
        yield f"spread_{n}", in_units(pstdev(ys) if ys else None)
        yield f"zero_share_{n}", mean(y == 0 for y in ys)


def recency(shop, series, origin):
    memory = shop.settings.memory
    ys = shop.ys([series], last(origin, memory))
    yield "since_sale", since(origin, (p for p in shop.whole_cycles(origin, memory) if shop.y(series, p)))
    yield "mean_when_sold", in_units(mean(y for y in ys if y))
    yield "known_share", len(ys) / min(memory, origin - shop.first + 1)


def shape(shop, series, origin):
    n = shop.settings.shape_window
    run, longest = 0, 0
    for period in range(shop.first, origin + 1):
        run = run + 1 if shop.y(series, period) == 0 else 0
        if period in shop.whole_cycles(origin, n):
            longest = max(longest, run)
    yield "longest_zero_run", min(longest, n)
    yield "peak", in_units(max(shop.ys([series], shop.whole_cycles(origin, n)), default=None))

    known = [period for period in last(origin, n) if period in shop.demand[series]]
    ys = shop.ys([series], known)
    if len(set(ys)) < 2:
        yield from dict.fromkeys(["variation", "skew", "trend", "autocorrelation"]).items()
        return
    centre, deviation = fmean(ys), pstdev(ys)
    product = mean(shop.y(series, p) * shop.y(series, p - 1) for p in known if p - 1 in shop.demand[series])
    yield "variation", deviation / centre
    yield "skew", fmean(((y - centre) / deviation) ** 3 for y in ys)
    yield "trend", correlation(known, ys)
    yield "autocorrelation", None if product is None else (product - centre**2) / deviation**2


def weekday_profile(shop, series, origin):
    for weeks in shop.settings.weekday_weeks:
        for back in range(7):
            yield f"day_{back}_mean_{weeks}w", in_units(weekday_mean(shop, (series,), origin, origin - back, weeks))


def same_weekday(shop, series, origin, target):
    for weeks in shop.settings.weekday_weeks:
        yield f"weekday_mean_{weeks}w", in_units(weekday_mean(shop, (series,), origin, target, weeks))
    yield "weekday_lift", weekday_lift(shop, (series,), origin, target % 7)


def weekday_mean(shop, members, origin, day, weeks):
    return shop.mean(members, [period for period in last(origin, 7 * weeks) if period % 7 == day % 7])


@cache
def weekday_lift(shop, members, origin, day):
    weeks = max(shop.settings.weekday_weeks)
    return ratio(weekday_mean(shop, members, origin, day, weeks), shop.mean(members, last(origin, 7 * weeks)))


def target_lags(shop, series, origin, target):
    for lag in shop.settings.target_lags:
        seen = [series] if target - lag <= origin else []
        yield f"target_lag_{lag}", in_units(shop.mean(seen, [target - lag]))
        for n in shop.settings.target_lags:
            yield f"target_lag_{lag}_mean_{n}", in_units(shop.mean(seen, last(target - lag, n)))


def last_year(shop, series, origin, target):
    year, window = 364 * shop.cycle // 7, shop.settings.level_window
    cycle_end = next(end for end in range(origin, target + shop.cycle, shop.cycle) if end >= target)
    week = last(cycle_end - year, shop.cycle)
    yield "last_year", in_units(shop.y(series, target - year))
    if shop.cycle > 1:
        yield "last_year_week", in_units(shop.mean([series], week))
    yield "last_year_lift", ratio(shop.mean([series], week), shop.mean([series], last(origin - year, window)))
    for name, members in shop.groups(series).items():
        before = shop.mean(members, shop.whole_cycles(origin - year, window))
        yield f"{name}_last_year_lift", ratio(shop.mean(members, week), before)


def series_drivers(shop, series, origin):
    for name in shop.settings.series_drivers:
        for n in shop.settings.driver_windows:
            yield f"own_{name}_mean_{n}", shop.driver_mean([series], name, last(origin, n))
