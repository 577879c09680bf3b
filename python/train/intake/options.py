"""The settings that bear on an import, checked."""

import codecs
import zoneinfo
from calendar import monthrange
from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import date as Date
from typing import Any, Self

from train.build.declared import declared_settings, flag
from train.errors import ShelfcastError
from train.files import Column, Dialect
from train.intake.conditions import Condition
from train.intake.fiscal import WEEK, FiscalCalendar
from train.intake.limits import FIRST_YEAR, LAST_YEAR

CHOICES = {name: setting["choices"] for name, setting in declared_settings().items() if setting.get("flag") == "choice"}
DEFAULTS: dict[str, Any] = {name: setting.get("default") for name, setting in declared_settings().items()}
# Columns that describe a series, in an attribute file or on the sales lines.
SERIES_FACTS = {"weight": "number", "unit_value": "number", "stock": "number", "launch": "date", "end": "date"}
# Each of these takes a number, or the name of such a column.
ORDER_TERMS = tuple(name for name, setting in declared_settings().items() if setting.get("or_column"))


def _day(setting: str, text: str) -> Date:
    try:
        year, month, *day = map(int, text.split()[0].split("-")[:3])
        if setting in ("fiscal_start", "extra_weeks") and not FIRST_YEAR <= year <= LAST_YEAR:
            raise ValueError(text)
        return Date(year, month, day[0] if day else monthrange(year, month)[1] if setting == "until" else 1)
    except (ValueError, IndexError, OverflowError):
        raise ShelfcastError(f'{flag(setting)} "{text}" is not a period. Write it like 2024-06-30.') from None


@dataclass(frozen=True)
class Options:
    sales: tuple[str, ...] = ()
    attributes_file: tuple[str, ...] = ()
    plans_file: tuple[str, ...] = ()
    events_file: tuple[str, ...] = ()
    drivers_file: tuple[str, ...] = ()
    incoming_file: tuple[str, ...] = ()
    overrides_file: tuple[str, ...] = ()
    date: str = DEFAULTS["date"]
    target: str = DEFAULTS["target"]
    series: tuple[str, ...] = ()
    promo: str | None = None
    price: str | None = None
    known: tuple[str, ...] = ()
    open: str | None = None
    stockout: str | None = None
    weight: str | None = None
    unit_value: str | None = None
    stock: str | None = None
    order_columns: tuple[tuple[str, str], ...] = ()
    """Each order setting that names a column, with that column."""
    launch: str | None = None
    end: str | None = None
    like: str | None = None
    place: str | None = None
    supplier: str | None = None
    name: str | None = None
    attributes: tuple[str, ...] = ()
    event_columns: tuple[str, ...] = ()
    drivers: tuple[str, ...] = ()
    series_drivers: tuple[str, ...] = ()
    holidays: str | None = None
    grain: str | None = None
    week_start: str | None = None
    fiscal_start: str | None = None
    fiscal_weeks: tuple[str, ...] = ()
    extra_weeks: tuple[str, ...] = ()
    cutoff: str | None = None
    since: str | None = None
    until: str | None = None
    where: tuple[str, ...] = ()
    count_rows: bool = DEFAULTS["count_rows"]
    column_per: str | None = None
    fill_down: tuple[str, ...] = ()
    undated: str = DEFAULTS["undated"]
    repeats: str | None = None
    sign: str | None = None
    last_period: str = DEFAULTS["last_period"]
    returns: str = DEFAULTS["returns"]
    missing: str = DEFAULTS["missing"]
    delay: int = DEFAULTS["delay"]
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    date_format: str | None = None
    timezone: str | None = None
    attributes_model: tuple[str, ...] = ()
    plans_model: str | None = None

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        values: dict[str, Any] = {}
        for field in fields(cls):
            value = settings.get(field.name)
            if value is None or value == "":
                continue
            if field.default == ():
                values[field.name] = tuple(map(str, value if isinstance(value, list | tuple) else [value]))
            else:
                values[field.name] = value if isinstance(field.default, int) else str(value)
        values["order_columns"] = tuple((n, settings[n]) for n in ORDER_TERMS if isinstance(settings.get(n), str))
        if settings.get("single_series"):
            values["series"] = ()
        if (key := values.get("column_per")) and key.casefold() not in map(str.casefold, values.get("series", ())):
            values["series"] = (*values.get("series", ()), key)
        if values.get("separator") in ("tab", "\\t"):
            values["separator"] = "\t"
        return cls(**values)

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            if (value := getattr(self, name, None)) not in (None, *allowed):
                raise ShelfcastError(f'{flag(name)} cannot be "{value}". Choose from: {" ".join(allowed)}')
        if self.separator and (len(self.separator) != 1 or not self.separator.isascii() or self.separator in '"\r\n'):
            raise ShelfcastError(f'--separator takes one character, such as ";", or "tab", not "{self.separator}".')
        if self.timezone and self.timezone not in zoneinfo.available_timezones():
            raise ShelfcastError(f'--timezone "{self.timezone}" is unknown. Use a name such as Europe/Berlin.')
        if self.date_format and "%" not in self.date_format:
            raise ShelfcastError(f"--date-format takes codes such as '%d/%m/%Y', not '{self.date_format}'.")
        if self.plans_file and not (self.promo or self.price or self.known or self.open):
            raise ShelfcastError(
                "Name the columns to read from the plans file with --promo, --price, --known or --open."
            )
        if self.holidays and self.grain == "number":
            raise ShelfcastError("--holidays needs dates, and --grain number has none. Leave one of them out.")
        if self.count_rows and self.column_per:
            raise ShelfcastError("--count-rows reads no quantity, and --column-per does. Leave one of them out.")
        try:
            "".encode(codecs.lookup(self.encoding or "utf-8").name)
        except LookupError:
            raise ShelfcastError(f'--encoding "{self.encoding}" is unknown. Use a name such as cp1252.') from None

    @property
    def dialect(self) -> Dialect:
        return Dialect(**{field.name: getattr(self, field.name) for field in fields(Dialect)})

    @property
    def conditions(self) -> list[Condition]:
        return [Condition.parse(text) for text in self.where]

    @property
    def fiscal(self) -> FiscalCalendar | None:
        if not self.fiscal_weeks:
            return None
        weeks = tuple(int(text) if text.isdecimal() else 0 for text in self.fiscal_weeks)
        if not all(weeks) or 52 % sum(weeks):
            raise ShelfcastError(
                f"--fiscal-weeks {','.join(self.fiscal_weeks)} does not repeat into 52 weeks. Write it like 4,4,5, "
                "or 4 for thirteen periods."
            )
        if not (start := self.day("fiscal_start")):
            raise ShelfcastError("--fiscal-weeks needs --fiscal-start, the first day of any fiscal year.")
        extra_weeks = tuple(sorted({_day("extra_weeks", text) for text in self.extra_weeks}))
        fiscal = FiscalCalendar(start, weeks, extra_weeks)
        for extra in extra_weeks:
            if not fiscal.begins_on([extra + WEEK]):
                raise ShelfcastError(
                    f"--extra-weeks: no period of this calendar ends on the day before {extra}. "
                    "Give the first day of each 53rd week."
                )
        return fiscal

    def day(self, name: str) -> Date | None:
        return None if (text := getattr(self, name)) is None else _day(name, text)

    def bound(self, name: str) -> Date | int | None:
        """The setting `since`, `until` or `cutoff` as a day, or as a period's number."""
        text = getattr(self, name)
        if text is None or self.grain != "number":
            return self.day(name)
        try:
            return int(text)
        except ValueError:
            raise ShelfcastError(f'{flag(name)} "{text}" is not a period. Write it like 12.') from None

    def columns(self, setting: str, kind: Any, required: bool = False, aliases: tuple[str, ...] = ()) -> list[Column]:
        """The columns that a setting names."""
        value = getattr(self, setting) or ()
        kind = "period" if kind == "date" and self.grain == "number" else kind
        names = [value] if isinstance(value, str) else value
        return [Column(name, kind, required, flag(setting), aliases) for name in names]
