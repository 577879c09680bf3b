"""Find the grain of a list of dates, and the days on which the shop trades."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise
from statistics import median_low
from typing import Any

from train.errors import ShelfcastError
from train.files import WEEKDAYS
from train.intake.fiscal import FiscalCalendar
from train.intake.options import Options

DAY = timedelta(1)
DAYS_IN = {"day": 1, "week": 7, "month": 30, "quarter": 91}
MONTHS_IN = {"month": 1, "quarter": 3}


def steps(days: list[date]) -> list[int]:
    return [(later - earlier).days for earlier, later in pairwise(days)]


def spacing(days: list[date]) -> str:
    """Whether sorted, distinct dates stand for days, weeks, months or quarters."""
    gaps = steps(days)
    if not gaps:
        return "day"
    one_a_month = len({(day.year, day.month) for day in days}) == len(days)
    if one_a_month and len(gaps) > 1 and 85 <= median_low(gaps) <= 95 and len({day.month % 3 for day in days}) == 1:
        return "quarter"
    if one_a_month and min(gaps) >= 25 and (median_low(gaps) <= 35 or len({day.day for day in days}) == 1):
        return "month"
    same_weekday = Counter(day.weekday() for day in days).most_common(1)[0][1] / len(days)
    return "week" if same_weekday == 1 or (same_weekday >= 0.8 and median_low(gaps) == 7) else "day"


def _fiscal_calendar(days: list[date], o: Options) -> FiscalCalendar | None:
    """The calendar whose periods the dates themselves are."""
    if o.fiscal and o.fiscal.begins_on(days):
        return o.fiscal
    # For most of a year, the first Mondays of months look like a fiscal calendar.
    if spacing(days) == "month" and len(days) <= 12 and len(set(steps(days))) > 1 and o.grain != "fiscal":
        return None
    return FiscalCalendar.fitted_to(days)


def _refuse_unknown_spacing(place: str, days: list[date]) -> None:
    gaps = steps(days)
    is_even = len(gaps) >= 4 and min(gaps) >= 13 and max(gaps) - min(gaps) <= 3 and max(gaps) not in (30, 31)
    is_in_weeks = len(gaps) >= 6 and spacing(days) == "week" and set(gaps) <= {28, 35, 42}
    if is_even or is_in_weeks:
        raise ShelfcastError(
            f"{place}: the dates are about {median_low(gaps)} days apart, which fits no known calendar. Number the "
            "periods 1, 2, 3 in a column of their own, and pass --grain number, with --periods-per-year for a season."
        )


def _quarter_start(days: list[date], source: str, o: Options) -> date | None:
    """The first day of some quarter, unless they are those of the calendar year."""
    start = o.day("fiscal_start")
    if source == "quarter" and all(day.day == 1 for day in days):
        start = days[0]
    elif source == "quarter" and all((day + DAY).day == 1 for day in days):
        start = days[0] + DAY
    return start if start and (start.month % 3 != 1 or o.fiscal_start) else None


@dataclass(frozen=True)
class Calendar:
    """`days` are the sorted dates that have sales, `source` is their spacing, and `grain` that of the forecast."""

    days: list[date]
    source: str
    grain: str
    week_start: str
    fiscal: FiscalCalendar | None = None
    quarter_start: date | None = None
    # What the dates fit, where the user has asked for a grain that cuts across them.
    better_grain: str | None = None

    @classmethod
    def detect(cls, place: str, days: list[date], o: Options) -> "Calendar":
        source, fiscal = spacing(days), _fiscal_calendar(days, o)
        grain = o.grain or ("fiscal" if fiscal or o.fiscal else source)
        usual_weekday = Counter(day.weekday() for day in days).most_common(1)[0][0]
        week_start = o.week_start or WEEKDAYS[usual_weekday if source == "week" else 0]
        if grain == "fiscal":
            if not fiscal and not (o.fiscal and source in ("day", "week")):
                raise ShelfcastError(
                    f"{place}: the dates do not show a fiscal calendar. To sum days or weeks up to one, pass "
                    "--fiscal-start with the first day of a fiscal year, and --fiscal-weeks such as 4,4,5."
                )
            return cls(days, "fiscal" if fiscal else source, grain, week_start, fiscal or o.fiscal)
        better_grain = "fiscal" if fiscal and source != "month" else None
        if (source, grain) == ("quarter", "month"):
            source, better_grain = "month", "quarter"
        if DAYS_IN[grain] < DAYS_IN[source]:
            raise ShelfcastError(
                f"{place}: the dates are a {source} apart, so they cannot be forecast by {grain}. "
                f"Pass --grain {better_grain or source} (the setting grain)."
            )
        if not o.grain and source != "quarter":
            _refuse_unknown_spacing(place, days)
        quarter_start = _quarter_start(days, source, o) if grain == "quarter" else None
        return cls(days, source, grain, week_start, None, quarter_start, better_grain)

    @property
    def settings(self) -> dict[str, Any]:
        quarters = {"fiscal_start": str(self.quarter_start)} if self.quarter_start else {}
        return {"grain": self.grain, "week_start": self.week_start} | (
            self.fiscal.settings if self.fiscal else quarters
        )

    @property
    def unit(self) -> str:
        return "fiscal period" if self.fiscal else self.grain

    @property
    def length(self) -> int:
        """About how many days the longest period has."""
        return 7 * max(self.fiscal.weeks) if self.fiscal else DAYS_IN[self.grain]

    def start_of(self, day: date) -> date:
        if self.fiscal:
            return self.fiscal.start_of(day)
        if months := MONTHS_IN.get(self.grain):
            month = 12 * day.year + day.month - 1
            month -= (day.month - (self.quarter_start.month if self.quarter_start else 1)) % months
            return date(month // 12, month % 12 + 1, 1)
        return day - timedelta((day.weekday() - WEEKDAYS.index(self.week_start)) % self.length)

    def after(self, day: date) -> date:
        """The first day of the next period."""
        start, step = self.start_of(day), timedelta(min(self.length, 7))
        following = start + step
        while self.start_of(following) == start:
            following += step
        return self.start_of(following)

    @cached_property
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
        if self.source == "month":
            return sum((day + DAY).day == 1 for day in days) - (first.day > 1)
        if self.source == "week":
            return sum(day.weekday() == self.days[-1].weekday() for day in days)
        closed = self.closed_weekdays
        return sum(day.weekday() not in closed for day in days) / median_low(steps(self.days) or [1])
