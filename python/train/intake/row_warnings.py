"""Warn of sales rows that can be read, but may not mean what they seem to."""

import re
import unicodedata
from datetime import date

from train.files import Table, is_total
from train.intake.job import BLANK, Import, named
from train.plurals import counted

# An export of orders has dozens of columns of text, so the hint names a few, and these first.
MOST_HINTS = 5
LIKELY_KEY = re.compile("sku|item|product|article|store|shop", re.IGNORECASE)


def warn_of_doubtful_rows(job: Import, table: Table, last_sale: date | int) -> None:
    o, warn = job.options, job.summary.warnings.append
    empty, place = job.row(
        f"select count(*), min(place) from sales_rows where {table.sql(o.target)} is null and day <= '{last_sale}'"
    )
    if empty:
        warn(
            f'{table.locate(place)}: "{o.target}" is empty, so it is taken as unknown ({counted(empty, "row")} in all).'
        )
    for key in o.series:
        _warn_of_keys(job, table, key)
    _warn_of_order_facts(job, table)
    if not o.series:
        _hint_at_keys(job, table)
    if o.event_columns and not job.row(f"select count(*) from sales_rows where day > '{last_sale}'")[0]:
        job.summary.warn_every_run(
            "No row lies after the last sale, so the horizon has none of the events in --event-columns. "
            f'Add rows for it with "{o.target}" empty, or pass --events-file.'
        )


def _warn_of_order_facts(job: Import, table: Table) -> None:
    """The date, the keys and the columns of --where have warnings of their own."""
    o = job.options
    per_row = {o.promo, o.price, o.open, o.stockout, *o.known, *o.event_columns, *o.series_drivers}
    for name in sorted(table.unfilled & per_row):
        empty, place = job.row(f"select count(*), min(place) from sales_rows where {table.sql(name)} is null")
        if empty:
            job.summary.warnings.append(
                f'{table.locate(place)}: "{name}" stands only on the first line of an order, and is empty in '
                f"{counted(empty, 'row')}. If it holds for the whole order, pass --fill-down '{name}'."
            )


def _hint_at_keys(job: Import, table: Table) -> None:
    if not table.unread_texts:
        return
    rows, dates = job.row(
        f"select count(*), count(distinct day) from sales_rows where {table.sql(job.options.target)} is not null"
    )
    if rows > dates:
        likeliest = sorted(table.unread_texts, key=lambda heading: not LIKELY_KEY.search(heading))
        columns = " or ".join(f'"{heading}"' for heading in likeliest[:MOST_HINTS])
        job.summary.warnings.append(
            f"{named(table)}: {counted(rows, 'row')} on {counted(dates, 'date')} are summed into one series. "
            f"For a forecast of each {columns}, name that column with --series."
        )


def _warn_of_keys(job: Import, table: Table, key: str) -> None:
    warn, column = job.summary.warnings.append, table.sql(key)
    values = job.db.execute(
        f"select {column}, min(place), sum(row_count) from sold_series group by 1 order by 2"
    ).fetchall()
    spellings: dict[str, str] = {}
    twins = []
    for value, place, rows in values:
        if value is None:
            warn(
                f'{table.locate(place)}: "{key}" is empty. Such rows ({rows:,}) are forecast as "{BLANK}". '
                f"If each belongs to the one above it, pass --fill-down '{key}'."
            )
        elif is_total(value):
            warn(f'{table.locate(place)}: "{value}" counts as a series. If such rows are subtotals, delete them.')
        elif (first := spellings.setdefault(_loosely(value), value)) != value:
            twins.append((place, value, first))
    if twins:
        place, value, first = twins[0]
        warn(
            f'{table.locate(place)}: "{value}" and "{first}" differ only in how they are typed, and are kept '
            f"apart ({counted(len(twins), 'such pair')} in all)."
        )


def _loosely(key: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", key).casefold().split()).lstrip("0").rstrip(".")
