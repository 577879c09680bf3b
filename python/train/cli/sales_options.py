"""The flags that describe a user's own files. Each is the setting of the same name."""

import csv
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from train.errors import ShelfcastError
from train.files import WEEKDAYS
from train.intake.options import GRAINS, LAST_PERIOD, REPEATS, SIGNS, UNDATED, flag

Command = TypeVar("Command", bound=Callable[..., Any])

FILES = {
    "sales": "Order lines or totals: a CSV, TSV, gzip, Excel or Parquet file, a folder or a quoted glob.",
    "attributes_file": "One row per series, or per value of some of its keys. May be repeated.",
    "plans_file": "Promotions, prices and other columns known ahead, by date.",
    "events_file": "Columns date and name, and optionally kind and the place.",
    "drivers_file": "Figures known only afterwards, such as footfall, by date and optionally place.",
    "incoming_file": "Stock on its way: the series' keys, date and units.",
}
COLUMN = {
    "date": "The date of a sale, or the columns that spell it, such as year,week.  [default: date]",
    "target": "The quantity to forecast.  [default: units]",
    "promo": "Whether it is on promotion: yes or no, or 0 to 1.",
    "price": "Its price.",
    "open": "Whether the series trades: yes or no, or a share from 0 to 1. Closed periods are forecast as 0.",
    "stockout": "Yes where it was out of stock. Those periods are not learnt from.",
    "weight": "A series' weight in training and scoring.",
    "unit_value": "What a unit of it is worth, for profit.",
    "stock": "Units on hand, for order quantities.",
    "launch": "The day on which it goes on sale.",
    "end": "The last day on which it is on sale.",
    "place": "The key or attribute that events and drivers are matched on.",
}
COLUMNS = {
    "series": "The keys of a series, such as store,item. Without it, all rows are one series.",
    "attributes": "What describes a series, such as its category.  [default: all of an attribute file]",
    "known": "Columns of the sales or plans that are known ahead: numbers, yes or no, or text.",
    "event_columns": "Yes-or-no columns of the sales that mark events.",
    "fill_down": "Columns of the sales in which an empty cell means the value above it.",
    "drivers": "Columns of the drivers file.  [default: all]",
    "series_drivers": "Columns of the sales that are known only afterwards, such as page views.",
}
CHOICES = {
    "grain": (GRAINS, "Sum up to this grain. `number` is for numbered periods.  [default: detected]"),
    "week_start": (WEEKDAYS, "The first day of a week.  [default: detected, else monday]"),
    "missing": (("zero", "unknown"), "What a period without a row means.  [default: zero]"),
    "returns": (("net", "drop"), "What to do with negative rows.  [default: net]"),
    "last_period": (LAST_PERIOD, "Whether the last period has all its sales.  [default: auto]"),
    "beyond_plans": (("none", "repeat", "error"), "Promotions where the plans stop short.  [default: none]"),
    "repeats": (REPEATS, "What to do with sales that were exported twice.  [default: add, with a warning]"),
    "sign": (SIGNS, "The sign of a sale. Stock movements have a negative one.  [default: positive]"),
    "undated": (UNDATED, "What to do with rows whose date is empty.  [default: refuse]"),
    "decimal": ((".", ","), "The decimal mark.  [default: detected]"),
}
COUNTS = {
    "delay": "The latest N periods are still arriving, and are not learnt from.",
    "periods_per_year": "How many numbered periods make a year, for its season.",
    "discontinued_after": "Forecast zero for a series that has not sold for N periods.",
}
TEXTS = {
    "planned": ("PLANS", "Which of promo,price are known ahead, or none.  [default: detected]"),
    "holidays": ("COUNTRY", "Add a country's public holidays, such as GB or US-CA."),
    "column_per": ("KEY", "The sales have a column for each value of this key, such as item."),
    "fiscal_start": ("DATE", "The first day of any fiscal year.  [default: detected]"),
    "since": ("DATE", "Leave out earlier sales."),
    "until": ("DATE", "Leave out later sales."),
    "date_format": ("FORMAT", "Such as '%d/%m/%Y'.  [default: detected]"),
    "timezone": ("ZONE", "The shop's time zone, for time stamps with an offset from UTC."),
    "encoding": ("NAME", "Such as cp1251.  [default: detected]"),
    "separator": ("CHAR", "Between columns: a character, or tab.  [default: detected]"),
    "sheet": ("NAME", "The sheet of a workbook.  [default: detected]"),
}
LISTS = {
    "fiscal_weeks": ("N[,N...]", "The weeks in each fiscal period, such as 4,4,5.  [default: detected]"),
    "extra_weeks": ("DATE[,DATE...]", "The first day of each 53rd week.  [default: detected]"),
}
WHERE = "Keep only the sales rows that meet it: 'status!=void', 'channel=web,app' or 'price>0'. May be repeated."
SALES_OPTIONS = [*FILES, *COLUMN, *COLUMNS, *CHOICES, *COUNTS, *TEXTS, *LISTS, "where", "count_rows"]


def sales_options(command: Command) -> Command:
    options = [
        *(click.option(flag(n), metavar="FILE", multiple=True, help=text) for n, text in FILES.items()),
        *(click.option(flag(n), metavar="COL", help=text) for n, text in COLUMN.items()),
        *(click.option(flag(n), metavar="COL[,COL...]", multiple=True, help=text) for n, text in COLUMNS.items()),
        *(click.option(flag(n), type=click.Choice(values), help=text) for n, (values, text) in CHOICES.items()),
        *(click.option(flag(n), metavar="N", type=click.IntRange(0), help=text) for n, text in COUNTS.items()),
        *(click.option(flag(n), metavar=metavar, help=text) for n, (metavar, text) in (TEXTS | LISTS).items()),
        click.option("--where", metavar="CONDITION", multiple=True, help=WHERE),
        click.option("--count-rows", is_flag=True, default=None, help="Each row is one unit. No quantity is read."),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def sales_settings(**options: Any) -> dict[str, Any]:
    """The settings for the flags that were passed. Empty when there were none."""
    settings = {name: options[name] for name in SALES_OPTIONS if options.get(name) not in (None, ())}
    for name in FILES.keys() & settings.keys():
        paths = [str(Path(path).expanduser().absolute()) for path in settings[name]]
        settings[name] = paths if paths[1:] else paths[0]
    for name in COLUMNS.keys() & settings.keys():
        settings[name] = [column for text in settings[name] for column in _names(name, text)]
    for name in LISTS.keys() & settings.keys():
        settings[name] = [int(item) if item.isdecimal() else item for item in _names(name, settings[name])]
    if "where" in settings:
        settings["where"] = list(settings["where"])
    if "planned" in settings:
        settings["planned"] = [plan for plan in _names("planned", settings["planned"]) if plan != "none"]
    return {"dataset": "sales", **settings} if "sales" in settings else settings


def _names(setting: str, text: str) -> list[str]:
    """A comma parts names, unless the name is in double quotes."""
    names = [name.strip() for row in csv.reader([" ".join(text.split())], skipinitialspace=True) for name in row]
    if not names or not all(names):
        raise ShelfcastError(f'{flag(setting)} "{text}" has an empty name. Part the names with single commas.')
    return names
