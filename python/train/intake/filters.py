"""Keep only the sales rows that meet the conditions of --where."""

from train.errors import ShelfcastError
from train.files import Table
from train.intake.conditions import Condition
from train.intake.job import Import, counted, named
from train.sql import literal


def apply_filters(job: Import, table: Table) -> None:
    for condition in job.options.conditions:
        column = table.sql(condition.column)
        if condition.compares and not table.is_numeric(condition.column):
            raise ShelfcastError(f"--where '{condition.text}' compares a column of text. Use = or != on it.")
        if condition.compares:
            meets = f"{column} {condition.sign} {condition.values[0]}"
        else:
            listed = [_equals(table, condition, value) for value in condition.values]
            _warn_of_absent_values(job, table, condition, listed)
            meets = f"{'not' if condition.sign == '!=' else ''} coalesce({' or '.join(listed)}, false)"
        # A row without a quantity only carries plans, and seldom has a status or a price.
        kept = f"{meets} or coalesce(cast({column} as varchar), {table.sql(job.options.target)} || '') is null"
        if left_out := job.keep_sales(f"where {kept}"):
            job.summary.lines.append(f"Left out: {counted(left_out, 'row')} by --where '{condition.text}'.")
        if left_out and not job.row("select count(*) from sales_rows")[0]:
            raise ShelfcastError(
                f"{named(table)}: no row meets --where '{condition.text}'. {_values(job, table, condition)}\n"
                "Correct the condition."
            )


def _equals(table: Table, condition: Condition, value: str) -> str:
    column = table.sql(condition.column)
    if not value:
        return f"{column} is null"
    if table.is_numeric(condition.column):
        number = {"yes": "1", "true": "1", "no": "0", "false": "0"}.get(value.lower(), value)
        return f"{column} = try_cast({literal(number)} as double)"
    if value.lower() in ("true", "false"):
        # PostgreSQL writes these as t and f.
        return f"lower({column}) in ('{value.lower()}', '{value.lower()[0]}')"
    return f"lower({column}) = lower(nfc_normalize({literal(value)}))"


def _warn_of_absent_values(job: Import, table: Table, condition: Condition, tests: list[str]) -> None:
    found = job.row(f"select {', '.join(f'bool_or({test})' for test in tests)} from sales")
    for value, is_there in zip(condition.values, found, strict=True):
        if value and not is_there:
            job.summary.warnings.append(
                f'{named(table)}: no row has "{value}" in "{condition.column}", which --where names. '
                + _values(job, table, condition)
            )


def _values(job: Import, table: Table, condition: Condition) -> str:
    column = table.sql(condition.column)
    common = job.db.execute(f"select {column} from sales group by 1 order by count(*) desc, 1 limit 8").fetchall()
    return f"Its commonest values are: {', '.join('(empty)' if value is None else str(value) for (value,) in common)}."
