"""A whole row of the mart: features, label and baselines."""

from functools import cache

from oracle import context, history, plans
from oracle.shop import last

AT_ORIGIN = [
    *(history.lags, history.rolling, history.recency, history.shape, history.weekday_profile, history.series_drivers),
    *(plans.promo_history, plans.promo_response, plans.promo_plan, plans.price_history),
    *(context.attributes, context.groups, context.drivers),
]
AT_TARGET = [
    *(history.same_weekday, history.target_lags, history.last_year, plans.promo_window, plans.price_window),
    *(context.group_weekday, context.group_promo, context.listings, context.calendar, context.events),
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
    recent, long = (shop.mean([series], last(origin, n)) for n in (shop.settings.level_window, shop.settings.memory))
    recent = long if recent is None else recent
    overall = shop_mean(shop, origin)
    return computed(AT_ORIGIN, shop, series, origin) | {
        "level": overall if long is None else 0.8 * recent + 0.2 * long + 0.01 * overall,
        "moving_average": shop.to_units(recent or 0),
    }


@cache
def shop_mean(shop, origin):
    return shop.mean(shop.series.values(), shop.whole_cycles(origin, shop.settings.memory)) or 1
