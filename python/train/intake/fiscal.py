"""Calendars of whole weeks, such as 4-4-5 or thirteen periods of four weeks. macros/periods.sql is their SQL twin."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import accumulate
from typing import Any, Self

WEEK = timedelta(7)
PATTERNS = [(4,), (4, 4, 5), (4, 5, 4), (5, 4, 4), (13,), (2,)]
FEWEST_DATES = 5
# A 53rd week comes every five or six years.
LEAST_BETWEEN_EXTRA_WEEKS = 4 * 52 * WEEK
YEARS_PROJECTED = 12


@dataclass(frozen=True)
class FiscalCalendar:
    """Periods of `weeks` weeks in turn from `start`. Each of the `extra_weeks` lengthens the period before it."""

    start: date
    weeks: tuple[int, ...]
    extra_weeks: tuple[date, ...] = ()

    @classmethod
    def fitted_to(cls, days: list[date]) -> Self | None:
        """The calendar whose periods begin on these sorted days. A few periods may be missing."""
        if len(days) < FEWEST_DATES or len({day.weekday() for day in days}) > 1:
            return None
        fits = filter(None, (cls(days[0], weeks)._with_extra_weeks(days) for weeks in PATTERNS))
        best = min(fits, key=lambda fit: len(fit.extra_weeks), default=None)
        return best and best._projected(days[-1])

    @property
    def settings(self) -> dict[str, Any]:
        return {
            "fiscal_start": str(self.start),
            "fiscal_weeks": list(self.weeks),
            "extra_weeks": list(map(str, self.extra_weeks)),
            "periods_per_year": 52 * len(self.weeks) // sum(self.weeks),
        }

    def begins_on(self, days: list[date]) -> bool:
        return all(self.start_of(day) == day for day in days)

    def start_of(self, day: date) -> date:
        week = self._plain_week(day)
        offsets = [0, *accumulate(self.weeks)]
        within = week % offsets[-1]
        first = week - within + offsets[bisect_right(offsets, within) - 1]
        skipped = sum(self._plain_week(extra) < first for extra in self.extra_weeks)
        return self.start + (first + skipped - bisect_right(self.extra_weeks, self.start)) * WEEK

    def _plain_week(self, day: date) -> int:
        """Weeks since the start, with the extra ones not counted."""
        extra = bisect_right(self.extra_weeks, day) - bisect_right(self.extra_weeks, self.start)
        return (day - self.start) // WEEK - extra

    def _with_extra_weeks(self, days: list[date]) -> Self | None:
        fit = self
        for day in days:
            if late := day - fit.start_of(day):
                if late != WEEK or any(day - extra < LEAST_BETWEEN_EXTRA_WEEKS for extra in fit.extra_weeks):
                    return None
                fit = replace(fit, extra_weeks=(*fit.extra_weeks, day - WEEK))
        periods = (days[-1] - days[0]) / WEEK * len(self.weeks) / sum(self.weeks)
        return fit if len(days) >= 0.8 * periods else None

    def _projected(self, last: date) -> Self:
        """A year gets a 53rd week when the next would otherwise begin a week earlier than the latest ever does."""
        if not self.extra_weeks:
            return self
        extra_weeks = list(self.extra_weeks)
        year_start = latest = extra_weeks[-1] + WEEK
        for years in range(1, YEARS_PROJECTED):
            year_start += 52 * WEEK
            if year_start + WEEK <= latest + timedelta(round(365.25 * years)) and year_start > last:
                extra_weeks.append(year_start)
                year_start += WEEK
        return replace(self, extra_weeks=tuple(extra_weeks))
