"""Check the columns of --known and --open, which the sales and the plans may share."""

from typing import Any

from train.errors import ShelfcastError
from train.files import Table
from train.intake.job import Import, missing_column, named
from train.intake.layouts import known_values
from train.intake.sales import Sales
from train.plurals import counted


def check_known(job: Import, plans: Table | None, sales: Sales | None) -> None:
    tables = [table for table in (sales and sales.table, plans) if table]
    for column in known_values(job.options):
        holders = [table for table in tables if column.name in table]
        if column.flag == "--open":
            for table in holders:
                _refuse_other_than_shares(job, table, column.name)
        if not sales or job.options.plans_model:
            continue
        if not holders:
            raise missing_column(column, tables)
        kind = "number" if _agree_on_numbers(job, holders, column.name) else "text"
        subject = f'Open: "{column.name}"' if column.flag == "--open" else f'Known: "{column.name}" ({kind})'
        last = max(filter(None, (_last_value(job, table, column.name) for table in holders)), default=None)
        if last and last > sales.known_until:
            job.summary.lines.append(f"{subject}, known ahead up to {last}.")
        else:
            job.summary.warn_every_run(
                f"{subject} has no value after {sales.known_until}, so the forecast cannot follow it. "
                "Give its future values in --plans-file."
            )


def _last_value(job: Import, table: Table, name: str) -> Any:
    day, rows = ("day", "sales_rows") if table.name == "sales" else ("plan_day", "plan_days")
    return job.row(f"select max({day}) from {rows} where {table.sql(name)} is not null")[0]


def _agree_on_numbers(job: Import, tables: list[Table], name: str) -> bool:
    """A column is text in every file if it is text in one."""
    numeric = [table for table in tables if table.is_numeric(name)]
    if len(numeric) == len(tables):
        return True
    for table in numeric:
        if _last_value(job, table, name):
            (other,) = (each for each in tables if each is not table)
            job.summary.warn_every_run(
                f'"{name}" holds numbers in {named(table)} and text in {named(other)}, so it is read as text in both.'
            )
        job.reader.retype_as_text(table, name)
    return False


def _refuse_other_than_shares(job: Import, table: Table, name: str) -> None:
    value = table.sql(name)
    rows, place, example = job.row(
        f"select count(*), min(place), arg_min({value}, place) from {table.name}_rows where {value} not between 0 and 1"
    )
    if rows:
        raise ShelfcastError(
            f'{table.locate(place)}: "{name}" is {example:g} ({counted(rows, "such row")} in all). '
            "--open takes yes, no, or the share of the period from 0 to 1, such as 0.5 or 50%."
        )
