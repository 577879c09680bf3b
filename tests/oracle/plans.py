"""Features of promotions, prices and the other columns that are known ahead."""

from math import log
from statistics import linear_regression

from oracle.history import in_units
from oracle.shop import last, mean, ratio, since


def promo_count(series, periods):
    return len(series.promos.intersection(periods))


def promo_history(shop, series, origin):
    for n in shop.settings.promo_windows:
        yield f"promos_{n}", promo_count(series, last(origin, n))


def promo_response(shop, series, origin):
    for n in (min(shop.settings.promo_windows), max(shop.settings.promo_windows)):
        window = set(last(origin, n))
        yield f"mean_on_promo_{n}", in_units(shop.mean([series], window & series.promos))
        yield f"mean_off_promo_{n}", in_units(shop.mean([series], window - series.promos))
    yield "since_promo", since(origin, series.promos.intersection(shop.whole_cycles(origin, shop.settings.memory)))


def promo_plan(shop, series, origin):
    for horizon in range(1, shop.last_horizon + 1):
        yield f"promo_at_{horizon}", series.promo(origin + horizon)
    yield "promos_planned", promo_count(series, last(origin + shop.last_horizon, shop.last_horizon))


def promo_window(shop, series, origin, target):
    end, cycle_before = origin + shop.last_horizon, target - max(2, shop.cycle)
    yield "promo", series.promo(target)
    yield "promo_before", series.promo(target - 1)
    yield "promo_after", series.promo(target + 1) if target < end else None
    yield "promo_cycle_before", series.promo(cycle_before) if cycle_before >= shop.first else None
    yield "promos_lately", promo_count(series, last(target - 1, 7))
    yield "promos_until", promo_count(series, range(origin + 1, target))
    yield "promos_in_horizon", promo_count(series, range(origin + 1, end + 1))


def past_prices(shop, series, origin, n):
    return [price for period in shop.cycle_ends(origin, n) if (price := series.price(period)) is not None]


def price_history(shop, series, origin):
    price, windows = series.price(origin), shop.settings.price_windows
    yield "last_price", price
    for n in windows:
        yield f"price_against_mean_{n}", ratio(price, mean(past_prices(shop, series, origin, n)))
    yield "price_against_peak", ratio(price, max(past_prices(shop, series, origin, max(windows)), default=None))
    for name, members in shop.groups(series).items():
        yield f"price_against_{name}", ratio(price, mean(member.price(origin) for member in members))


def price_window(shop, series, origin, target):
    price = series.price(target)
    yield "price", price
    for n in shop.settings.price_windows:
        yield f"planned_against_mean_{n}", ratio(price, mean(past_prices(shop, series, origin, n)))
    yield "planned_against_last", ratio(price, series.price(origin))
    yield "price_change", ratio(price, series.price(target - shop.cycle))


def against_usual(shop, series, origin, target, value):
    """How far a plan lies from its usual value, and what that does to demand by the series' line through its past."""

    def observed(n):
        return [(value(p), shop.y(series, p)) for p in last(origin, n) if None not in (value(p), shop.y(series, p))]

    usual = mean(x for x, _ in observed(shop.settings.baseline_windows[1]))
    if usual is None or value(target) is None:
        return None, None
    gap, past = value(target) - usual, observed(shop.settings.memory)
    if len({x for x, _ in past}) < 2:
        return gap, None
    slope = linear_regression(*zip(*past, strict=True)).slope
    return gap, ratio(gap * slope, shop.mean([series], last(origin, shop.settings.memory)))


def plan_effects(shop, series, origin, target):
    def log_price(period):
        return (price := series.price(period)) and log(price)

    for name, value in {"promo": series.promo, "price": log_price}.items():
        if name in shop.settings.planned:
            yield f"{name}_effect", against_usual(shop, series, origin, target, value)[1]


def known(shop, series, origin, target):
    for name, values in series.known.items():
        yield name, values.get(target)
        yield f"{name}_before", values.get(target - 1)
        yield f"{name}_after", values.get(target + 1) if target < origin + shop.last_horizon else None
        if name == "open_share":
            continue
        if any(isinstance(value, str) for value in values.values()):
            gap, effect = among_its_like(shop, series, target, values)
        else:
            gap, effect = against_usual(shop, series, origin, target, values.get)
        yield f"{name}_against_usual", gap
        yield f"{name}_effect", effect


def among_its_like(shop, series, target, values):
    """How common a text is, and its lift, which a few periods give only in part. Both end a horizon early."""
    earlier = last(target - shop.last_horizon, shop.settings.memory)
    all_ys = shop.ys([series], earlier)
    like = shop.ys([series], [period for period in earlier if values.get(period) == values.get(target)])
    lift = ratio(mean(like), mean(all_ys))
    return ratio(len(like), len(all_ys)), None if lift is None else (lift - 1) * len(like) / (len(like) + 1)
