"""The settings that bear on an import, checked."""

import codecs
import zoneinfo
from calendar import monthrange
from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import date as Date
from typing import Any, Self

from train.errors import ShelfcastError
from train.files import WEEKDAYS, Column, Dialect

GRAINS = ("day", "week", "month", "number")
LAST_PERIOD = ("auto", "complete", "partial")
# Columns that describe a series, in an attribute file or on the sales lines.
SERIES_FACTS = {"weight": "number", "unit_value": "number", "stock": "number", "launch": "date", "end": "date"}


def flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")


@dataclass(frozen=True)
class Options:
    sales: tuple[str, ...] = ()
    attributes_file: tuple[str, ...] = ()
    plans_file: tuple[str, ...] = ()
    events_file: tuple[str, ...] = ()
    drivers_file: tuple[str, ...] = ()
    date: str = "date"
    target: str = "units"
    series: tuple[str, ...] = ()
    promo: str | None = None
    price: str | None = None
    known: tuple[str, ...] = ()
    open: str | None = None
    stockout: str | None = None
    weight: str | None = None
    unit_value: str | None = None
    stock: str | None = None
    launch: str | None = None
    end: str | None = None
    place: str | None = None
    attributes: tuple[str, ...] = ()
    event_columns: tuple[str, ...] = ()
    drivers: tuple[str, ...] = ()
    series_drivers: tuple[str, ...] = ()
    holidays: str | None = None
    grain: str | None = None
    week_start: str | None = None
    cutoff: str | None = None
    since: str | None = None
    until: str | None = None
    last_period: str = "auto"
    returns: str = "net"
    missing: str = "zero"
    delay: int = 0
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
        if settings.get("single_series"):
            values["series"] = ()
        if values.get("separator") in ("tab", "\\t"):
            values["separator"] = "\t"
        return cls(**values)

    def __post_init__(self) -> None:
        choices = {
            "grain": GRAINS,
            "week_start": WEEKDAYS,
            "last_period": LAST_PERIOD,
            "returns": ("net", "drop"),
            "decimal": (".", ","),
        }
        for name, allowed in choices.items():
            if (value := getattr(self, name)) not in (None, *allowed):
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
        try:
            "".encode(codecs.lookup(self.encoding or "utf-8").name)
        except LookupError:
            raise ShelfcastError(f'--encoding "{self.encoding}" is unknown. Use a name such as cp1252.') from None

    @property
    def dialect(self) -> Dialect:
        return Dialect(**{field.name: getattr(self, field.name) for field in fields(Dialect)})

    def bound(self, name: str) -> Date | int | None:
        """The setting `since`, `until` or `cutoff` as a day, or as a period's number."""
        text = getattr(self, name)
        if text is None:
            return None
        try:
            if self.grain == "number":
                return int(text)
            year, month, *day = map(int, text.split()[0].split("-")[:3])
            return Date(year, month, day[0] if day else monthrange(year, month)[1] if name == "until" else 1)
        except (ValueError, IndexError, OverflowError):
            example = "12" if self.grain == "number" else "2024-06-30"
            raise ShelfcastError(f'{flag(name)} "{text}" is not a period. Write it like {example}.') from None

    def columns(self, setting: str, kind: Any, required: bool = False, aliases: tuple[str, ...] = ()) -> list[Column]:
        """The columns that a setting names."""
        value = getattr(self, setting) or ()
        kind = "period" if kind == "date" and self.grain == "number" else kind
        names = [value] if isinstance(value, str) else value
        return [Column(name, kind, required, flag(setting), aliases) for name in names]
