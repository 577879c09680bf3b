"""How people spell one day, and the word "total"."""

import re
import unicodedata
from collections.abc import Callable
from datetime import date, datetime, timedelta

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
MONTHS = [
    "january januar janvier enero gennaio janeiro januari janner",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
]
WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
FILLERS = {"st", "nd", "rd", "th", "of", "de", "er", "m", "年", "月", "日"}
# The ways to read three numbers, when nothing in them says which is the day.
ORDERS = ("dmy", "mdy", "ymd")
EXCEL_EPOCH = date(1899, 12, 30)
TOTAL_WORD = (
    r"((grand|sub|sous|overall)[ -]?)?"
    r"(total(es|e|s)?|(eind)?totaal|totaux|totalt|sum|summe|summa|suma|soma|somme|razem|celkem|toplam|итого?|всего"
    r"|(gesamt|teil)?ergebnis|gesamt(summe)?|insgesamt|zwischensumme|общий итог|[合小総总][計计]|集計|汇总)"
    r"( general| général| generale| geral| complessivo)?"
)
TOTAL = re.compile(rf"\W*{TOTAL_WORD}\W*", re.IGNORECASE)
# The word comes after the name of its group, or before it.
SUBTOTAL = re.compile(rf"^\W*{TOTAL_WORD}(\W+|$)((for|of|für|de) )?|\W+{TOTAL_WORD}\W*$", re.IGNORECASE)
LONGEST_LABEL = 200


def is_total(cell: str | None) -> bool:
    return bool(cell and TOTAL.fullmatch(cell))


def mentions_total(cell: str | None) -> bool:
    """True of "North Total", and of a product such as "Colgate Total" too."""
    return bool(cell and len(cell) < LONGEST_LABEL and SUBTOTAL.search(cell))


def without_total(cell: str) -> str:
    return SUBTOTAL.sub("", cell, count=1)


def unaccented(text: str) -> str:
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).casefold()


def readings(text: str, date_format: str | None = None) -> dict[str, date]:
    """The day that `text` means under each order that can read it. A plain spelling is the same under all."""
    if date_format and (day := by_format(text, date_format)):
        return dict.fromkeys(ORDERS, day)
    letters = unaccented(text)
    if week := re.fullmatch(r"(\d{4})[- ]?w(\d\d)-?(\d)", letters):
        return _plain(lambda: date.fromisocalendar(*map(int, week.groups())))
    numbers = re.findall(r"[0-9]+", letters)
    words = [
        word
        for word in re.findall(r"[^\W\d_]+", letters)
        if word not in FILLERS and not (len(word) > 1 and any(name.startswith(word) for name in WEEKDAYS))
    ]
    if any(len(number) > 8 for number in numbers):
        return {}
    if words:
        return _with_month_name(words, numbers)
    if len(numbers) == 1 and numbers[0] == letters:
        return _digits(letters)
    if len(numbers) == 2 and sorted(map(len, numbers)) in ([1, 4], [2, 4]):
        month, year = sorted(numbers, key=len)
        return _plain(lambda: date(int(year), int(month), 1))
    return _three_numbers(*numbers) if len(numbers) == 3 else {}


def by_format(text: str, date_format: str) -> date | None:
    date_format = re.sub(r"[ T,]*%[HI].*", "", date_format)
    if re.search("%[VWU]", date_format) and not re.search("%[uwaA]", date_format):
        # strptime ignores a week number that comes without a weekday.
        text, date_format = f"{text} {0 if '%U' in date_format else 1}", f"{date_format} %w"
    try:
        return datetime.strptime(text, date_format).date()
    except (ValueError, re.error):
        return None


def _plain(make: Callable[[], date]) -> dict[str, date]:
    try:
        return dict.fromkeys(ORDERS, make())
    except (ValueError, OverflowError):
        return {}


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError(digits)
    return int(digits) + (0 if len(digits) == 4 else 1900 if int(digits) >= 70 else 2000)


def _day(year: str, month: str, day: str) -> dict[str, date]:
    return _plain(lambda: date(_year(year), int(month), int(day)))


def _three_numbers(first: str, second: str, third: str) -> dict[str, date]:
    if len(first) == 4:
        return _day(first, second, third)
    days = {"dmy": _day(third, second, first), "mdy": _day(third, first, second)}
    if len(second) == len(third) == 2:
        days["ymd"] = _day(first, second, third)
    return {order: day[order] for order, day in days.items() if day}


def _digits(digits: str) -> dict[str, date]:
    if len(digits) == 5 and 20_000 <= int(digits) < 80_000:
        return _plain(lambda: EXCEL_EPOCH + timedelta(int(digits)))
    if len(digits) == 6 and digits.startswith(("19", "20")):
        return _day(digits[:4], digits[4:], "1")
    if len(digits) == 8:
        year_first = digits.startswith(("19", "20", "9999")) and _day(digits[:4], digits[4:6], digits[6:])
        return year_first or _three_numbers(digits[:2], digits[2:4], digits[4:])
    return {}


def _with_month_name(words: list[str], numbers: list[str]) -> dict[str, date]:
    months = [
        str(number)
        for number, names in enumerate(MONTHS, 1)
        if len(words[0]) >= 3 and any(name.startswith(words[0]) for name in names.split())
    ]
    if len(words) > 1 or len(months) != 1:
        return {}
    if len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return _day(year, months[0], day)
    if len(numbers) != 1:
        return {}
    # "Jan-24" is how Excel shows a month. A year far ahead gives away a day that lacks its year.
    days = _day(numbers[0], months[0], "1")
    return days if days and (len(numbers[0]) == 4 or days["ymd"].year <= date.today().year + 2) else {}
