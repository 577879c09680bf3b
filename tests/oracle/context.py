"""Features of what surrounds a series: its attributes, groups, calendar and place."""

from collections import Counter
from datetime import timedelta
from functools import cache
from itertools import count

from oracle.history import weekday_lift
from oracle.shop import last, mean, ratio, since


def attributes(shop, series, origin):
    for name, value in series.attributes.items():
        if isinstance(value, str):
            common = common_categories(shop, name)
            value = None if len(common) > shop.settings.max_categories else value if value in common else "(rare)"
        yield f"attr_{name}", value
    for name in shop.settings.ratios:
        for group, members in shop.groups(series).items():
            if group != "shop":
                usual = mean(member.attributes[name] for member in members)
                yield f"attr_{name}_against_{group}", ratio(series.attributes[name], usual)


@cache
def common_categories(shop, name):
    rows = Counter()
    assert shop.settings.backtest_folds <= 1
    first_fold = shop.cutoff - shop.settings.backtest_folds * shop.last_horizon
    for series in shop.series.values():
        rows[series.attributes[name]] += sum(
            period <= first_fold and units != 0 for period, units in series.units.items()
        )
    return {value for value, total in rows.items() if total >= shop.settings.min_category_count}


def groups(shop, series, origin):
    for group, members in shop.groups(series).items():
        for name, value in group_statistics(shop, members, origin).items():
            yield f"{group}_{name}", value


@cache
def group_statistics(shop, members, origin):
    """All of them. The setting group_stats picks those that the marts hold."""
    longest = max(shop.settings.group_windows)

    def promo_split(n, flag):
        return [
            y for s in members for y in shop.ys([s], (p for p in shop.whole_cycles(origin, n) if s.promo(p) == flag))
        ]

    found = {}
    for n in shop.settings.group_windows:
        weeks = shop.whole_cycles(origin, n)
        found[f"mean_{n}"] = shop.mean(members, last(origin, n))
        found[f"trend_{n}"] = ratio(found[f"mean_{n}"], shop.mean(members, last(origin, longest)))
        found[f"promos_{n}"] = ratio(len(promo_split(n, 1)), len(shop.ys(members, weeks)))
        found[f"price_{n}"] = mean(mean(s.price(end) for s in members) for end in shop.cycle_ends(origin, n))
        for driver in shop.settings.series_drivers:
            found[f"driver_{driver}_{n}"] = shop.driver_mean(members, driver, weeks)
    weeks = shop.whole_cycles(origin, longest)
    return found | {
        "on_promo": mean(promo_split(longest, 1)),
        "off_promo": mean(promo_split(longest, 0)),
        "zero_share": mean(y == 0 for y in shop.ys(members, weeks)),
        "since_sale": since(origin, (period for period in weeks if any(shop.ys(members, [period])))),
        "frequency": len(shop.ys(members, last(origin, longest))) / min(longest, origin - shop.first + 1),
    }


def group_weekday(shop, series, origin, target):
    for group, members in shop.groups(series).items():
        yield f"{group}_weekday_lift", weekday_lift(shop, members, origin, target % 7)


def group_promo(shop, series, origin, target):
    for group, members in shop.groups(series).items():
        yield f"{group}_promo_share", mean(member.promo(target) for member in members if shop.is_known(member))


def listings(shop, series, origin, target):
    for group, members in shop.groups(series).items():
        yield f"{group}_listed", sum(target in member.listed for member in members)


def calendar(shop, series, origin, target):
    day = shop.date(target)

    def is_payday(day):
        return day.day == 15 or (day + timedelta(1)).day == 1

    yield "target_weekday", day.weekday()
    yield "target_day", day.day
    seasons_repeat = shop.cutoff - shop.first >= {"day": 455, "week": 65, "month": 15}[shop.settings.grain]
    of_year = {"week": day.isocalendar().week, "month": day.month, "year": day.year}
    for name, value in (of_year | {"day_of_year": day.timetuple().tm_yday}).items():
        yield f"target_{name}", value if seasons_repeat else None
    yield "target_payday", int(is_payday(day))
    yield "target_since_payday", next(back for back in count() if is_payday(day - timedelta(back)))


def events(shop, series, origin, target):
    own = [(period, name, kind) for place, period, name, kind in shop.events if place == series.place]
    named = [(period, name, kind) for period, name, kind in own if kind != "benefit" and period >= shop.first]
    yield "holidays", sum((period, kind) == (target, "holiday") for period, _, kind in own)
    yield "benefit_days", sum((period, kind) == (target, "benefit") for period, _, kind in own)
    yield "event_name", min((name for period, name, _ in named if period == target), default=None)
    yield "event_kind", min((kind for period, _, kind in named if period == target), default=None)
    yield "until_event", min((period - target for period, *_ in named if 0 < period - target <= 7), default=None)
    yield "since_event", min((target - period for period, *_ in named if 0 < target - period <= 7), default=None)


def drivers(shop, series, origin):
    windows = shop.settings.driver_windows
    for name in shop.settings.drivers:
        observed, latest, filled = shop.drivers[series.place, name], None, {}
        for period in range(shop.first, origin + 1):
            filled[period] = latest = observed.get(period, latest)
        means = {n: mean(filled.get(period) for period in last(origin, n)) for n in windows}
        yield from ((f"driver_{name}_mean_{n}", value) for n, value in means.items())
        yield f"driver_{name}_trend", ratio(means[min(windows)], means[max(windows)])
