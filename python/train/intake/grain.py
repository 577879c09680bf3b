"""Find the grain of a list of dates, and the days on which the shop trades."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low

from train.errors import ShelfcastError
from train.files import WEEKDAYS

FINER_FIRST = ["day", "week", "month"]
DAY = timedelta(1)


def steps(days: list[date]) -> list[int]:
    return [(later - earlier).days for earlier, later in pairwise(days)]


def spacing(days: list[date]) -> str:
    """Whether sorted, distinct dates stand for days, weeks or months."""
    gaps = steps(days)
    if not gaps:
        return "day"
    one_a_month = len({(day.year, day.month) for day in days}) == len(days)
    if one_a_month and min(gaps) >= 25 and (median_low(gaps) <= 35 or len({day.day for day in days}) == 1):
        return "month"
    same_weekday = Counter(day.weekday() for day in days).most_common(1)[0][1] / len(days)
    return "week" if same_weekday == 1 or (same_weekday >= 0.8 and median_low(gaps) == 7) else "day"


@dataclass(frozen=True)
class Calendar:
    """`days` are the sorted dates that have sales, `source` is their spacing, and `grain` that of the forecast."""

    days: list[date]
    source: str
    grain: str
    week_start: str

    @classmethod
    def detect(cls, place: str, days: list[date], grain: str | None, week_start: str | None) -> "Calendar":
        source, gaps = spacing(days), steps(days)
        if grain and FINER_FIRST.index(grain) < FINER_FIRST.index(source):
            raise ShelfcastError(
                f"{place}: the dates are a {source} apart, so they cannot be forecast by {grain}. "
                f"Pass --grain {source} (the setting grain)."
            )
        evenly_spaced = len(gaps) >= 4 and min(gaps) >= 14 and max(gaps) - min(gaps) <= 3
        if not grain and evenly_spaced and max(gaps) not in (30, 31):
            raise ShelfcastError(
                f"{place}: the dates are about {median_low(gaps)} days apart, which is no day, week or month. "
                "Number the periods 1, 2, 3 in a column of their own, and pass --grain number."
            )
        usual_weekday = Counter(day.weekday() for day in days).most_common(1)[0][0]
        return cls(days, source, grain or source, week_start or WEEKDAYS[usual_weekday if source == "week" else 0])

    def start_of(self, day: date) -> date:
        if self.grain == "week":
            return day - timedelta((day.weekday() - WEEKDAYS.index(self.week_start)) % 7)
        return day.replace(day=1) if self.grain == "month" else day

    def after(self, day: date) -> date:
        """The first day of the next period."""
        return self.start_of(self.start_of(day) + timedelta({"day": 1, "week": 7, "month": 31}[self.grain]))

    @property
    def periods(self) -> list[date]:
        periods = [self.start_of(self.days[0])]
        while (following := self.after(periods[-1])) <= self.days[-1]:
            periods.append(following)
        return periods

    @property
    def closed_weekdays(self) -> list[int]:
        if self.source != "day" or len(self.days) < 20:
            return []
        return sorted(set(range(7)) - {day.weekday() for day in self.days})

    @property
    def gaps(self) -> list[date]:
        """Periods without any row, apart from weekdays that never have one."""
        seen = {self.start_of(day) for day in self.days}
        closed = self.closed_weekdays if self.grain == "day" else []
        return [period for period in self.periods if period not in seen and period.weekday() not in closed]

    def dates_due(self, first: date, end: date) -> float:
        """How many dates with sales one would expect from `first` up to, but without, `end`."""
        days = [first + DAY * n for n in range((end - first).days)]
        if self.source == "week":
            return sum(day.weekday() == self.days[-1].weekday() for day in days)
        closed = self.closed_weekdays
        return sum(day.weekday() not in closed for day in days) / median_low(steps(self.days) or [1])
