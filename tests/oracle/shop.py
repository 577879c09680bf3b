"""A source as plain objects, and the arithmetic of values that may be unknown (None)."""

import math
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property

EPOCH = date(1970, 1, 1)
SCALES = {
    "none": (float, float),
    "log1p": (math.log1p, math.expm1),
    "sqrt": (math.sqrt, lambda y: y * y),
}


@dataclass(eq=False)
class Series:
    attributes: dict
    place: str = ""
    weight: float = 1
    is_listed: bool = True
    launch: int | None = None
    units: dict = field(default_factory=dict)
    drivers: dict = field(default_factory=dict)
    """By name and period."""
    promos: set = field(default_factory=set)
    prices: dict = field(default_factory=dict)
    listed: set = field(default_factory=set)
    known: dict = field(default_factory=dict)
    """By feature name, then by period."""

    def price(self, period):
        """A price stays until the next one."""
        return self.prices.get(max((p for p in self.prices if p <= period), default=None))

    def promo(self, period):
        return int(period in self.promos)


class Shop:
    def __init__(self, settings):
        self.settings = settings
        self.series = {}
        self.events = set()
        """Of place, period, name and kind."""
        self.drivers = {}
        """By place and name, then by period."""
        self.cycle = 7 if settings.grain == "day" else 1
        self.last_horizon = settings.horizon + settings.delay
        self.to_scale, self.to_units = SCALES[settings.target_transform]

    def period(self, text):
        days = (date.fromisoformat(text.strip()[:10]) - EPOCH).days
        first_monday = 4
        return days if self.settings.grain == "day" else (days - first_monday) // 7

    def date(self, period):
        return EPOCH + timedelta(period if self.settings.grain == "day" else 7 * period + 4)

    def cut_off(self, cutoff):
        self.cutoff = cutoff
        self.first = min(period for series in self.series.values() for period in series.units)
        for series in self.series.values():
            series.units = {period: units for period, units in series.units.items() if period <= cutoff}

    def is_known(self, series):
        return series.is_listed or bool(series.units)

    def start(self, series):
        if self.settings.zeros_before_first_sale and self.is_known(series):
            return self.first
        if series.launch is None:
            return min(series.units, default=math.inf)
        return max(self.first, min([series.launch, *(period for period, units in series.units.items() if units)]))

    @cached_property
    def demand(self):
        """For each series, its units in every period where they are known."""
        known = {}
        for series in self.series.values():
            start, zeros = self.start(series), self.settings.missing == "zero"
            periods = (p for p in range(self.first, self.cutoff + 1) if p >= start and (zeros or p in series.units))
            shares = series.known.get("open_share", {})
            known[series] = {
                period: max(0, series.units.get(period, 0)) / share
                for period in periods
                if (share := shares.get(period, 1))
            }
        return known

    def y(self, series, period):
        """Demand on the scale that the models learn."""
        units = self.demand[series].get(period)
        return None if units is None else self.to_scale(units)

    def ys(self, members, periods):
        return [y for series in members for period in periods if (y := self.y(series, period)) is not None]

    def mean(self, members, periods):
        return mean(self.ys(members, periods))

    def driver_mean(self, members, name, periods):
        return mean(s.drivers.get((name, p), 0) for s in members for p in periods if p in self.demand[s])

    def whole_cycles(self, origin, n):
        """The last n periods, rounded up to whole weeks in daily data."""
        return last(origin, math.ceil(n / self.cycle) * self.cycle)

    def cycle_ends(self, origin, n):
        return [period for period in self.whole_cycles(origin, n)[:: self.cycle] if period >= self.first]

    def groups(self, series):
        """The members of each of a series' groups, by the group's name."""
        named = {}
        for group in self.settings.groups:
            columns = [column.lower() for column in group]
            named["_".join(columns) or "shop"] = tuple(
                other
                for other in self.series.values()
                if all(other.attributes[column] == series.attributes[column] for column in columns)
            )
        return named


def last(origin, n):
    """The n periods up to the origin, latest first."""
    return range(origin, origin - n, -1)


def mean(values):
    known = [value for value in values if value is not None]
    return math.fsum(known) / len(known) if known else None


def ratio(value, base):
    return value / base if value is not None and base else None


def since(origin, periods):
    latest = max(periods, default=None)
    return None if latest is None else origin - latest
