"""Type a column of dates, deciding on the whole column whether the day or the month comes first."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

import pyarrow as pa

from train.errors import ShelfcastError
from train.files.cells import Cells, narrow
from train.files.layout import Dialect
from train.files.period_names import PeriodNames, period_name
from train.files.spellings import ORDERS, by_format, readings
from train.files.stamps import in_shop_time, midnights_in_utc, split_stamps

ORDER_NAMES = {"dmy": "day-first", "mdy": "month-first", "ymd": "year-first"}


@dataclass
class DateReader:
    """What one column of an import settles, such as that the day comes first, holds for the columns after it."""

    dialect: Dialect
    notes: list[str]
    warnings: list[str]
    order: str | None = None
    period_names: PeriodNames = field(default_factory=PeriodNames)

    def type_dates(self, cells: Cells) -> None:
        """Make the typed table of time stamps, NULL where a cell is no date."""
        split_stamps(cells)
        parts = f"{cells.name}_parts"
        places = dict(cells.db.execute(f"select day_text, min(place) from {parts} group by 1 order by 2").fetchall())
        days = self._named_periods(cells, places)
        days |= self._days(cells, {text: place for text, place in places.items() if text and text not in days})
        cells.db.register(
            "days", pa.table({"day_text": pa.array(days, pa.string()), "day": pa.array(days.values(), pa.date32())})
        )
        value = "day + to_minutes(minutes)"
        if self.dialect.timezone:
            value = in_shop_time(cells, value, self.dialect.timezone)
        else:
            self.warnings += midnights_in_utc(cells)
        cells.db.execute(
            f"create table {cells.typed} as select cell, {value} as value from {parts} left join days using (day_text)"
        )

    def _named_periods(self, cells: Cells, places: dict[str, int]) -> dict[str, date]:
        form = self.dialect.date_format
        unread = (text for text in places if text and not (form and "%V" not in form and by_format(text, form)))
        names = {text: name for text in unread if (name := period_name(text, form) or period_name(text))}
        has_quarters = any(name.unit == "quarter" for name in names.values())
        if has_quarters and any(day.month % 3 != 1 for text in places for day in readings(text).values()):
            # Among months or days, a quarter is their total, and is refused as no date like the others.
            names = {text: name for text, name in names.items() if name.unit != "quarter"}
        days, remark = self.period_names.first_days(names)
        if remark or any(names[text].unit in ("", "period") for text in days):
            last = max(days, key=days.__getitem__)
            example = f"{cells.describe(places[last], last)} is dated {days[last]}"
            if remark:
                self.warnings.append(f"{example}: {remark}. If that is wrong, give each week's first day as its date.")
            else:
                self.notes.append(f"{example}, and the other periods likewise.")
        return days

    def _days(self, cells: Cells, places: dict[str, int]) -> dict[str, date]:
        read = {text: readings(text, self.dialect.date_format) for text in places}
        days = {order: {text: days[order] for text, days in read.items() if order in days} for order in ORDERS}
        orders = _possible_orders(days, self.dialect.date_format)
        if text := next((text for text in places if len({days[order].get(text) for order in orders}) > 1), None):
            orders = [_settle(cells, days, orders, self.order, places[text], text)]
            self.notes.append(
                f"{cells.describe(places[text], text)} is read {ORDER_NAMES[orders[0]]}, as "
                f"{days[orders[0]].get(text)}, which fits the other dates. If that is wrong, pass --date-format."
            )
        if len(orders) == 1:
            self.order = self.order or orders[0]
        mended = _mend_swapped(days[orders[0]], list(places)) if len(orders) < len(ORDERS) else {}
        for text, day in list(mended.items())[:1]:
            self.warnings.append(
                f"{cells.describe(places[text], text)} is read as {day}. A spreadsheet has swapped day and month in "
                "the dates up to the 12th, and left the others as text. To be sure, export the dates as text."
            )
        return days[orders[0]] | mended


def type_periods(cells: Cells) -> None:
    number = rf"regexp_extract({narrow('cell')}, '^(?:\p{{L}}+[ _]?)?(\d+)(\.0+)?$', 1)"
    cells.db.execute(f"create table {cells.typed} as select cell, try_cast({number} as int) as value from {cells.name}")


def _mend_swapped(days: dict[str, date], texts: list[str]) -> dict[str, date]:
    """The days that a spreadsheet has swapped, put right. `texts` come in the order of the rows.

    Opened under the wrong locale, 03/04 becomes a date with day and month swapped, while 13/04 stays text.
    """
    converted = {text: day for text, day in days.items() if re.fullmatch(r"\d{4}-\d\d-\d\d|\d{5}", text)}
    as_text = [day for text, day in days.items() if text not in converted]
    if len(as_text) < 3 or any(day.day <= 12 for day in as_text) or any(day.day > 12 for day in converted.values()):
        return {}
    swapped = {text: date(day.year, day.day, day.month) for text, day in converted.items() if day.day != day.month}

    def disorder(reading: dict[str, date]) -> tuple[int, int]:
        in_turn = [reading[text] for text in texts if text in reading]
        return (max(in_turn) - min(in_turn)).days, sum(abs((b - a).days) for a, b in pairwise(in_turn))

    return swapped if len(swapped) > 1 and disorder(days | swapped) <= disorder(days) else {}


def _possible_orders(days: dict[str, dict[str, date]], date_format: str | None) -> list[str]:
    if date_format:
        order = "".join(re.findall("%([dmy])", date_format.lower().replace("%b", "%m")))[:3]
        if order in ORDERS:
            return [order]
    most = max(map(len, days.values()))
    orders = [order for order in ORDERS if len(days[order]) == most]
    # Reading the day as the year, or the year as the day, scatters a few weeks over decades.
    spans = {order: (max(days[order].values()) - min(days[order].values())).days for order in orders if most}
    return [order for order in orders if not most or spans[order] <= 4 * min(spans.values()) + 5 * 365]


def _settle(
    cells: Cells, days: dict[str, dict[str, date]], orders: list[str], likely: str | None, place: int, text: str
) -> str:
    if likely in orders:
        return likely
    regular = [order for order in orders if _is_regular(set(days[order].values()))]
    if len(regular) == 1:
        return regular[0]
    mark = next((c for c in text if not c.isdigit()), "")
    year = "%Y" if re.search(r"\d{4}", text) else "%y"
    formats = [mark.join(year if part == "y" else f"%{part}" for part in order) for order in orders]
    raise ShelfcastError(
        f"{cells.describe(place, text)} could be {' or '.join(ORDER_NAMES[order] for order in orders)}, "
        f"and no value settles it.\nPass {' or '.join(f'--date-format {form!r}' for form in formats)}."
    )


def _is_regular(days: Collection[date]) -> bool:
    """More than a dozen dates, all a week or all a month apart. No wrong reading does that by chance."""
    steps = {(later - earlier).days for earlier, later in pairwise(sorted(days))}
    return len(days) > 12 and (steps == {7} or steps <= {28, 29, 30, 31})
