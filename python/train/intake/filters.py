"""Keep only the sales rows that meet the conditions of --where."""

from train.errors import ShelfcastError
from train.files import Table, plain_name
from train.intake.conditions import Condition
from train.intake.job import Import, named
from train.plurals import counted
from train.sql import literal


def apply_filters(job: Import, table: Table) -> None:
    for condition in job.options.conditions:
        column = table.sql(condition.column)
        if condition.compares and not table.is_numeric(condition.column):
            raise ShelfcastError(f"--where '{condition.text}' compares a column of text. Use = or != on it.")
        _warn_of_empty_cells(job, table, condition)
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


def _warn_of_empty_cells(job: Import, table: Table, condition: Condition) -> None:
    """An export may write a value once for several rows, and the condition then misjudges all but the first."""
    column, heading = table.sql(condition.column), _heading(table, condition)
    listed = " or ".join(_equals(table, condition, value) for value in condition.values)
    empty, place, has_other_values = job.row(f"""
        select count(*) filter ({column} is null), min(place) filter ({column} is null), bool_or(not ({listed}))
        from sales_rows where {table.sql(job.options.target)} is not null
    """)
    excludes, names_empty = condition.sign == "!=", "" in condition.values
    # A column that only marks the rows to leave out is meant to be empty in the others.
    is_meant = names_empty or (excludes and not has_other_values)
    is_filled = plain_name(heading) in map(plain_name, job.options.fill_down)
    is_order_fact = column in map(table.sql, table.unfilled)
    if empty and not is_filled and (is_order_fact or not is_meant):
        fate = "leaves out" if excludes == names_empty else "keeps"
        job.summary.warnings.append(
            f'{table.locate(place)}: "{heading}" is empty in {counted(empty, "row")}, which '
            f"--where '{condition.text}' {fate}. If a value holds for the rows below it, as on the first line of an "
            f"order, pass --fill-down '{heading}'."
        )


def _heading(table: Table, condition: Condition) -> str:
    same = (heading for name, heading in table.headings.items() if table.sql(name) == table.sql(condition.column))
    return next(same, condition.column)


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
