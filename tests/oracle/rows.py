"""A whole row of the mart: features, label and baselines."""

from functools import cache

from oracle import context, history, plans
from oracle.shop import last, mean

AT_ORIGIN = [
    *(history.lags, history.rolling, history.recency, history.shape, history.weekday_profile, history.series_drivers),
    *(plans.promo_history, plans.promo_response, plans.promo_plan, plans.price_history),
    *(context.attributes, context.groups, context.drivers),
]
AT_TARGET = [
    *(history.same_weekday, history.target_lags, history.last_year, plans.promo_window, plans.price_window),
    *(context.group_weekday, context.group_promo, context.listings, context.calendar, context.events),
    *(plans.plan_effects, plans.known),
]


def expected_row(shop, series, origin, horizon):
    target = origin + horizon
    row = at_origin(shop, series, origin) | computed(AT_TARGET, shop, series, origin, target)
    if shop.settings.relative_features:
        row |= {name: value / row["level"] for name, value in row.items() if isinstance(value, history.InUnits)}
    known = shop.demand[series]
    season = {"day": 7, "week": 52, "number": 1}[shop.settings.grain]
    season_before = next(period for period in range(target, origin - season - 1, -season) if period <= origin)
    is_recorded = target in known or shop.settings.missing == "zero"
    return row | {
        "horizon": horizon,
        "weight": series.weight,
        "actual": known.get(target, 0) if target <= shop.cutoff and is_recorded else None,
        "seasonal_naive": known.get(season_before, known.get(origin, row["moving_average"])),
        "is_open": series.launch is None or target >= series.launch,
    }


def computed(families, shop, *place):
    used = (family for family in families if family.__name__ in shop.settings.families)
    return {name: value for family in used for name, value in family(shop, *place)}


@cache
def at_origin(shop, series, origin):
    def recent_and_long(counted):
        windows = (shop.settings.level_window, shop.settings.memory)
        recent, long = (mean(y for y in shop.ys([series], last(origin, n)) if counted(y)) for n in windows)
        return long if recent is None else recent, long

    average, _ = recent_and_long(lambda y: True)
    recent, long = recent_and_long(lambda y: y or not shop.settings.two_stage)
    overall = shop_mean(shop, origin)
    return computed(AT_ORIGIN, shop, series, origin) | {
        "level": overall if long is None else 0.8 * recent + 0.2 * long + 0.01 * overall,
        "moving_average": shop.to_units(average or 0),
    }


@cache
def shop_mean(shop, origin):
    return shop.mean(shop.series.values(), shop.whole_cycles(origin, shop.settings.memory)) or 1
