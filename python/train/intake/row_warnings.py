"""Warn of sales rows that can be read, but may not mean what they seem to."""

import unicodedata
from datetime import date

from train.files import Table, is_total
from train.intake.job import BLANK, Import, counted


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
    if o.event_columns and not job.row(f"select count(*) from sales_rows where day > '{last_sale}'")[0]:
        warn(
            "No row lies after the last sale, so the horizon has none of the events in --event-columns. "
            f'Add rows for it with "{o.target}" empty, or pass --events-file.'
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
