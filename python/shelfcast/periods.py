"""A run names a period by its first day. This names it as the sales do, so that the two can be joined."""

from calendar import monthrange
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import Any, Self, TypeVar

import pyarrow as pa
import pyarrow.compute as pc

from shelfcast.frames import PANDAS_TYPE
from shelfcast.input_columns import InputColumn

Value = TypeVar("Value")

# Over five years of days: enough to see a habit, and quick where every sale has a time stamp of its own.
MOST_DATES_SEEN = 2000
MONTHS_IN = {"month": 1, "quarter": 3}
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
TEXT_FORMATS = (
    *("%Y-%m-%d", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S", "%Y/%m/%d", "%Y%m%d", "%Y-%m", "%Y%m", "%G-W%V", "%G%V"),
    *("%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y", "%m-%d-%Y", "%m/%Y", "%b %Y", "%B %Y"),
)


@dataclass(frozen=True)
class PeriodStyle:
    type: pa.DataType
    text_format: str | None = None
    """For dates that came as text, or as numbers such as 20240131."""
    zone: str | None = None
    """The one in which the shop's days begin, if the stamps have a zone."""
    days_in: int = 0
    """How far into its period each date lies."""
    ends_months: int = 0
    """If each date is the last day of its period: the months in a period."""
    time_of_day: time = time.min

    @classmethod
    def of(cls, source: InputColumn, settings: dict[str, Any]) -> Self | None:
        """None if the dates are written in a way that cannot be carried on into the future."""
        kind, values = source.value_type, source.values.drop_null()[:MOST_DATES_SEEN]
        if settings["grain"] == "number":
            return cls(kind)
        if source.note(PANDAS_TYPE).startswith("period"):
            return cls(pa.date32())
        if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
            style = cls(kind, zone=getattr(kind, "tz", None) and (settings.get("timezone") or kind.tz))
            if style.zone:
                values = pc.local_timestamp(values.cast(pa.timestamp(kind.unit, style.zone)))
            stamps = values.cast(pa.timestamp("us"), safe=False).to_pylist()
        else:
            formats = [settings["date_format"]] if settings.get("date_format") else TEXT_FORMATS
            readings = read_in_each(values.cast(pa.string()).to_pylist(), formats)
            if not readings:
                return None
            # The firsts of twelve months would also pass for twelve days of January.
            text_format = max(readings, key=lambda each: max(readings[each]) - min(readings[each]))
            style, stamps = cls(kind, text_format), readings[text_format]
        return style.placed_like(stamps, settings)

    def placed_like(self, stamps: list[datetime], settings: dict[str, Any]) -> Self:
        """Takes on the place within its period that every date shares, such as a month's last day."""
        style = replace(self, time_of_day=shared(stamp.time() for stamp in stamps) or time.min)
        months = MONTHS_IN.get(settings["grain"])
        if settings["grain"] == "week":
            first_weekday = WEEKDAYS.index(settings["week_start"])
            return replace(style, days_in=shared((stamp.weekday() - first_weekday) % 7 for stamp in stamps) or 0)
        if months and all(stamp.date() == month_end(stamp.date(), 1) for stamp in stamps):
            return replace(style, ends_months=months)
        return replace(style, days_in=shared(stamp.day - 1 for stamp in stamps) or 0) if months == 1 else style

    def restored(self, labels: pa.ChunkedArray, are_periods: bool) -> pa.Array:
        """A date that is no period's label, such as an override's last day, stays the day that it is."""
        if not pa.types.is_date(labels.type):
            return labels.combine_chunks().cast(self.type)
        encoded = labels.combine_chunks().dictionary_encode()
        days = [self.day_of(label) if are_periods else label for label in encoded.dictionary.to_pylist()]
        stamps = [datetime.combine(day, self.time_of_day) for day in days]
        if self.text_format:
            values = pa.array([stamp.strftime(self.text_format) for stamp in stamps], pa.string())
        else:
            values = pa.array(stamps, pa.timestamp("us"))
        if self.zone:
            # In some zones summer time skips a midnight, or has it twice.
            values = pc.assume_timezone(values, self.zone, ambiguous="earliest", nonexistent="latest")
        return values.cast(self.type).take(encoded.indices)

    def day_of(self, label: date) -> date:
        return month_end(label, self.ends_months) if self.ends_months else label + timedelta(self.days_in)


def shared(values: Iterable[Value]) -> Value | None:
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


def month_end(first: date, months: int) -> date:
    year, month = divmod(12 * first.year + first.month - 1 + months - 1, 12)
    return date(year, month + 1, monthrange(year, month + 1)[1])


def read_in_each(texts: list[str], formats: Iterable[str]) -> dict[str, list[datetime]]:
    """The dates by each format that writes every one of them exactly as it is."""
    readings = {}
    for text_format in formats:
        # A week cannot be read without a weekday.
        weekday, code = (" 1", " %u") if "%V" in text_format and "%u" not in text_format else ("", "")
        with suppress(ValueError):
            stamps = [datetime.strptime(text + weekday, text_format + code) for text in texts]
            if stamps and [stamp.strftime(text_format) for stamp in stamps] == texts:
                readings[text_format] = stamps
    return readings
