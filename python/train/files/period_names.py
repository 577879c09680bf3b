"""Periods named by a year and a number, such as 2024-W05, Q1 2024 or FY24 P13, and the days that they begin on."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from train.files.spellings import readings, unaccented

UNITS = {
    "year": "y yr fy year jahr gj annee an ano anno jaar ar rok ejercicio exercice год 年",
    "quarter": "q qtr quarter quartal t trim trimestre kwartaal kvartal квартал",
    "month": "m mo mth month monat mois mes mese maand manad miesiac месяц 月",
    "week": "w wk ww cw week kw woche kalenderwoche s sem semaine semana settimana vecka uge tydzien неделя 週",
    "period": "p pd per period periode periodo",
    "day": "d day tag jour dia giorno dag день 日",
}
UNIT_OF_WORD = {word: unit for unit, words in UNITS.items() for word in words.split()}
YEAR = r"(?:(?:fy|gj|cy) ?)?(?P<year>(?:19|20)\d\d)|(?:fy|gj|cy) ?'?(?P<short>\d\d)"
NUMBER = r"(?P<unit>[^\W\d_]*)\.? ?(?P<number>\d\d?)"
NAMES = [
    re.compile(pattern)
    for pattern in (
        rf"(?:{YEAR})[-_/., ]*{NUMBER}",
        rf"{NUMBER}[-_/., ]+(?:{YEAR})",
        r"(?P<unit>[^\W\d_]+) ?(?P<number>\d\d?)[-/' ]+(?P<short>\d\d)",
        r"(?P<short>\d\d)[-/ ]?(?P<unit>[qwp])(?P<number>\d\d?)",
        rf"(?P<number>\d)(?:\.|st|nd|rd|th|er|e|o)? ?(?P<unit>[^\W\d_]+)[-/' ]*(?:{YEAR})",
        r"(?P<number>\d)(?P<unit>[qt])(?P<short>\d\d)",
    )
]
HIGHEST = {"quarter": 4, "month": 12, "period": 53, "week": 53, "": 53}


class PeriodName(NamedTuple):
    """The unit is empty where the text does not say, as in 202405."""

    year: int
    unit: str
    number: int


def unit_of(heading: str) -> str | None:
    """What a column such as "Fiscal Week", "week_no" or "Jahr" counts."""
    words = re.findall(r"[^\W\d_]+", unaccented(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)))
    words = [re.sub(r"^(fiscal|iso|calendar|geschafts)|(number|num|nr)$", "", word) for word in words]
    return next((UNIT_OF_WORD[w] for w in words if w in UNIT_OF_WORD and (len(w) > 2 or len(words) == 1)), None)


def is_year(text: str) -> bool:
    return bool(re.fullmatch(YEAR, text.casefold()))


@lru_cache(4096)
def is_period(text: str) -> bool:
    return bool(readings(text) or period_name(text))


def joined(cells: Sequence[str], units: Sequence[str | None]) -> str:
    """One text for a date that is spread over several cells, each with the unit that its heading names."""
    order = [*UNITS, None]
    parts = sorted(zip(units, cells, strict=True), key=lambda part: (not is_year(part[1]), order.index(part[0])))
    texts = [re.sub(r"^(\d+)\.0+$", r"\1", cell.strip()) for _, cell in parts]
    if parts[0][0] == "year" and re.fullmatch(r"\d\d", texts[0]):
        texts[0] = f"20{texts[0]}"
    if len(texts) == 2 and is_year(texts[0]) and texts[1].isdecimal():
        texts[1] = (parts[1][0] or "period")[0].upper() + texts[1]
    return " ".join(filter(None, texts))


def in_year(year: str, period: str) -> str:
    """One text for a month or a week that is headed apart from its year."""
    return joined([year, period], ["year", None])


def period_name(text: str, date_format: str | None = None) -> PeriodName | None:
    patterns, unit = NAMES, ""
    if date_format:
        # strptime would move week 53 of a year that has 52 into the next year.
        if sorted(re.findall("%.", date_format)) not in (["%G", "%V"], ["%V", "%Y"]):
            return None
        pattern = re.sub("%[GY]", r"(?P<year>[12][0-9]{3})", re.escape(date_format)).replace("%V", r"(?P<number>\d\d?)")
        patterns, unit = [re.compile(pattern, re.IGNORECASE)], "week"
    plain = unaccented(text)
    for match in filter(None, (pattern.fullmatch(plain) for pattern in patterns)):
        parts = match.groupdict()
        found = UNIT_OF_WORD.get(parts["unit"], "?") if parts.get("unit") else unit
        number = int(parts["number"])
        if (0 if found == "week" else 1) <= number <= HIGHEST.get(found, -1):
            return PeriodName(int(parts.get("year") or 2000 + int(parts["short"])), found, number)
    return None


@dataclass
class PeriodNames:
    """Dates the names of one import. The sales come first and settle the calendar, so that other files agree."""

    periods_are: str | None = None
    weeks_are: str | None = None
    last_year: int = 0
    long_years: set[int] = field(default_factory=set)

    def first_days(self, names: dict[str, PeriodName]) -> tuple[dict[str, date], str | None]:
        """The first day of each name that has one, and what to say where the calendar had to be inferred."""
        if not names:
            return {}, None
        self.last_year = self.last_year or max(name.year for name in names.values())
        units = {unit: self._meaning(unit, names.values()) for unit in {name.unit for name in names.values()}}
        weeks = {(name.year, name.number) for name in names.values() if units[name.unit] == "week"}
        self.long_years |= {year for year, number in weeks if number == 53}
        remark = None
        if weeks and not self.weeks_are:
            self.weeks_are, remark = _week_numbering(weeks)
        days = {text: self._first_day(name._replace(unit=units[name.unit])) for text, name in names.items()}
        return {text: day for text, day in days.items() if day}, remark

    def _meaning(self, unit: str, names: Collection[PeriodName]) -> str:
        if unit not in ("", "period"):
            return unit
        alike = {name for name in names if name.unit == unit}
        highest, years = max(name.number for name in alike), len({name.year for name in alike})
        is_full = len(alike) > highest and years > 1
        if not unit:
            # A stray 202413 among months is a slip, and 200115 may be a day.
            thirteens = sum(name.number == 13 for name in alike)
            if highest > 31 and len({name.number for name in alike}) > 20:
                return "week"
            return "four weeks" if highest == 13 and is_full and thirteens >= max(2, years - 1) else ""
        if not self.periods_are:
            counted = {4: "quarter", 26: "two weeks"}.get(highest) if is_full else None
            self.periods_are = counted or ("month" if highest <= 12 else "four weeks" if highest == 13 else "week")
        return self.periods_are

    def _first_day(self, name: PeriodName) -> date | None:
        year, unit, number = name
        if months := {"month": 1, "quarter": 3}.get(unit):
            return date(year, (number - 1) * months + 1, 1) if number * months <= 12 else None
        if weeks := {"four weeks": 4, "two weeks": 2}.get(unit):
            passed = 52 * (year - self.last_year) + weeks * (number - 1)
            return date.fromisocalendar(self.last_year, 1, 1) + timedelta(weeks=passed)
        return self._week_one(year) + timedelta(weeks=number - 1) if unit == "week" else None

    def _week_one(self, year: int) -> date:
        if self.weeks_are == "fiscal":
            extra = sum(long < year for long in self.long_years) - sum(
                long < self.last_year for long in self.long_years
            )
            return date.fromisocalendar(self.last_year, 1, 1) + timedelta(weeks=52 * (year - self.last_year) + extra)
        # Week 1 is the week that holds this day of January.
        day = date(year, 1, {"from new year": 1, "from zero": 7}.get(str(self.weeks_are), 4))
        return day - timedelta(day.weekday())


def _week_numbering(weeks: set[tuple[int, int]]) -> tuple[str, str | None]:
    long_years = sorted(year for year, number in weeks if number == 53)
    added = "so the two parts of the week around each new year are added up"
    if any(number == 0 for _, number in weeks):
        return "from zero", f"the weeks count from 0, {added}"
    if any(later - earlier < 5 for earlier, later in pairwise(long_years)):
        return "from new year", f"most years have a week 53, {added}"
    in_turn = "so the weeks are read as fiscal weeks, each following the one before"
    for year in long_years:
        if not _has_53_weeks(year):
            return "fiscal", f"{year} has a week 53 here but not in the ISO calendar, {in_turn}"
    for year in sorted({year for year, _ in weeks}):
        around = {(year, 51), (year, 52), (year + 1, 1), (year + 1, 2)}
        if _has_53_weeks(year) and year not in long_years and around <= weeks:
            return "fiscal", f"{year} has a week 53 in the ISO calendar but not here, {in_turn}"
    return "iso", None


def _has_53_weeks(year: int) -> bool:
    return date(year, 12, 28).isocalendar().week == 53
