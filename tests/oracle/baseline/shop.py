"""What the baseline starts from, and arithmetic that passes over unknown values."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from types import SimpleNamespace

import numpy as np

EPOCH = date(1970, 1, 1)


def known(values):
    values = np.asarray(values, float)
    return values[~np.isnan(values)]


def mean(values):
    values = known(values)
    return values.sum() / len(values) if len(values) else math.nan


def median(values):
    values = sorted(known(values))
    return (values[len(values) // 2] + values[(len(values) - 1) // 2]) / 2 if values else math.nan


def variance(values):
    values = known(values)
    return values.var(ddof=1) if len(values) > 1 else math.nan


def ratio(above, below):
    return above / below if below else math.nan


def first_known(*values):
    return next((value for value in values if not math.isnan(value)), math.nan)


def clip(value):
    return min(1, max(0, value))


def at(values, index):
    return values[index] if 0 <= index < len(values) else math.nan


def trailing(values, last, length):
    return values[max(0, last - length + 1) : max(0, last + 1)]


def line(values):
    """The slope of the best straight line through values that are one step apart, and the share that it explains."""
    steps = np.flatnonzero(~np.isnan(values))
    if len(steps) < 2:
        return math.nan, math.nan
    x, y = steps - steps.mean(), values[steps] - values[steps].mean()
    return x @ y / (x @ x), (x @ y) ** 2 / (x @ x) / (y @ y) if y @ y else 1.0


@dataclass(eq=False)
class Series:
    id: int
    key: str
    place: str
    start: int
    size: float
    has_sold: bool
    groups: list
    units: np.ndarray
    promo: np.ndarray


class Shop:
    def __init__(self, warehouse):
        self.settings = settings = SimpleNamespace(**warehouse.settings.resolved)
        ((self.first, self.first_day),) = warehouse.rows("select min(period), min(label) from periods")
        self.is_daily, self.cycle = settings.grain == "day", 7 if settings.grain == "day" else 1
        self.buckets_per_year = 12 if settings.grain == "month" else 52
        self.year, self.horizon = self.buckets_per_year * self.cycle, settings.last_horizon
        self.cutoff = warehouse.cutoff - self.first
        # Hindsight ends at the origin of a backtest's oldest fold.
        self.hindsight = self.cutoff - settings.oldest_fold_age
        self.feast_known_after = 28 if self.is_daily else 0
        self.periods = range(self.cutoff + self.horizon + self.cycle + 1)
        counted = np.array(self.periods) + self.first
        buckets = np.floor((counted + 0.5) * 52 / 365.25).astype(int) if self.is_daily else counted
        self.first_bucket, self.bucket = buckets[0], buckets - buckets[0]
        self.buckets = [np.flatnonzero(self.bucket == bucket) for bucket in range(self.bucket[-1] + 1)]
        self.series = list(self.read_series(warehouse))
        self.places = sorted({series.place for series in self.series})
        self.events = []
        if settings.has_events:
            self.events = warehouse.rows(
                f"select place, name, period - {self.first}, first_day, last_day, kind from events"
            )

    def read_series(self, warehouse):
        for number, key, place, start, size, has_sold, groups in warehouse.rows(f"""
            select series_id, series_key, place, coalesce(history_start - {self.first}, {len(self.periods)}),
                coalesce(mean_units, 0), sale_count > 0, list(group_id)
            from series join group_members using (series_id) group by all order by 1
        """):
            units, promo = np.full(len(self.periods), np.nan), np.zeros(len(self.periods))
            if self.settings.missing == "zero":
                units[start : self.cutoff + 1] = 0
            own = f"where series_id = {number} and period - {self.first} between 0 and {self.periods[-1]}"
            for period, value in warehouse.rows(f"select period, units from clean_demand {own}"):
                units[period - self.first] = value
            if "promo" in self.settings.plans:
                for period, value in warehouse.rows(f"select period, promo from plans {own} and promo > 0"):
                    promo[period - self.first] = value
            yield Series(number, key, place, start, size, has_sold, groups, units, promo)

    def date_of(self, period):
        if self.settings.grain == "month":
            year, month = divmod(self.first + period, 12)
            return date(EPOCH.year + year, month + 1, 1)
        return self.first_day + timedelta(period * (1 if self.is_daily else 7))

    def day_of(self, period):
        """A period's first day, in days since 1970."""
        return (self.date_of(period) - EPOCH).days

    def period_of(self, day):
        day = EPOCH + timedelta(day)
        if self.settings.grain == "month":
            return (day.year - EPOCH.year) * 12 + day.month - 1 - self.first
        return (day - self.first_day).days // (1 if self.is_daily else 7)

    def members(self, group):
        return [series for series in self.series if group in series.groups]

    def peers_of(self, series):
        """Its smallest group in which ten series have sold, or else the shop, which is group 0."""
        sizes = [(sum(member.has_sold for member in self.members(group)), group) for group in series.groups]
        return min((size, group) for size, group in sizes if size >= 10 or group == 0)[1]
