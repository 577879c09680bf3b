"""Import promotions and prices, and find which of them are known ahead."""

from typing import Any

from train.errors import ShelfcastError
from train.files import Source, Table
from train.intake.grain import DAYS_IN, spacing
from train.intake.job import Import, missing_column, named
from train.intake.known import check_known
from train.intake.layouts import PLAN_END, known_values, plan_values, plans_layout
from train.intake.sales import Sales
from train.plurals import counted

# No plan is needed further beyond the last sale than the longest horizon.
DAYS_AHEAD = 3 * 366


def import_plans(job: Import, files: list[Source], sales: Sales | None) -> None:
    o = job.options
    table = _read(job, files, sales) if files else None
    check_known(job, table, sales)
    if not sales or o.plans_model:
        return
    tables = [each for each in (table, sales.table) if each]
    planned = []
    for column in plan_values(o):
        plan = column.flag.removeprefix("--")
        holders = [each for each in tables if column.name in each]
        if not holders:
            raise missing_column(column, tables)
        last = max(filter(None, (_planned_until(job, each, plan, sales) for each in holders)), default=None)
        if last:
            planned.append(plan)
            job.summary.lines.append(f'Plans: {plan} from "{column.name}", known ahead up to {last}.')
        else:
            job.summary.lines.append(
                f'Plans: {plan} from "{column.name}", as history only. Give its future values in --plans-file.'
            )
        if plan == "promo":
            for each in holders:
                _warn_of_promo_range(job, each, column.name)
    if o.promo or o.price:
        job.summary.settings["planned"] = planned


def _read(job: Import, files: list[Source], sales: Sales | None) -> Table:
    o, layout = job.options, plans_layout(job.options)
    table = job.read_dated("plans", files, layout, sparse=True)
    wanted = [*plan_values(o), *known_values(o)]
    if not any(column.name in table for column in wanted):
        raise missing_column(wanted[0], [table])
    days = "select *, day as plan_day from plans_rows"
    if PLAN_END in table:
        end = job.day(table.sql(PLAN_END))
        if place := job.row(f"select min(place) from plans_rows where {end} < day")[0]:
            raise ShelfcastError(f"{table.locate(place)}: the plan ends before it starts. Correct its dates.")
        # Where sales come from a dbt model, their span is not known here.
        last_sale = f"'{sales.last_sale}'" if sales else "null" if o.grain == "number" else "current_date"
        newest = f"greatest((select max(day) from plans_rows), {last_sale})"
        length = f"least(coalesce({end}, day), {newest} + {DAYS_AHEAD}) - day + 1"
        days = f"select *, day + cast(unnest(range({length})) as integer) as plan_day from plans_rows"
    job.db.execute(f"create view plan_days as {days}")
    job.outputs["plans"] = f"select {job.select(table, layout, {o.date: 'plan_day', PLAN_END: ''})} from plan_days"
    if sales:
        _check_against_sales(job, table, sales)
    return table


def _check_against_sales(job: Import, table: Table, sales: Sales) -> None:
    o, warn = job.options, job.summary.warnings.append
    if lacking := [key for key in o.series if key not in table]:
        job.summary.lines.append(f"Plans: each row of {named(table)} holds for every {' and '.join(lacking)}.")
    if keys := ", ".join(job.keys(table)):
        unsold, place, planned = job.row(f"""
            with planned as (select {keys}, min(place) as place from plans_rows group by all)
            select count(*), min(place), (select count(*) from planned)
            from planned anti join sold_series using ({keys})
        """)
        if unsold:
            fate = "apply only to series that an attribute file lists" if lacking else "are forecast as new series"
            report = warn if unsold > planned / 2 or (lacking and not o.attributes_file) else job.summary.lines.append
            report(f"Plans for {counted(unsold, 'key')} that never sold ({table.locate(place)}) {fate}.")
    if sales.calendar and o.promo in table:
        days = [day for (day,) in job.db.execute("select distinct plan_day from plan_days order by 1").fetchall()]
        if len(days) > 3 and DAYS_IN[step := spacing(days)] > 1.5 * sales.calendar.length:
            warn(
                f"{named(table)}: the dates are a {step} apart, and each promotion holds for one "
                f'{sales.calendar.unit}. If it lasts longer, add a column "end" with its last day.'
            )


def _planned_until(job: Import, table: Table, plan: str, sales: Sales) -> Any:
    """The last day of a plan that reaches beyond the known demand."""
    o = job.options
    value = table.sql(getattr(o, plan))
    if table is not sales.table:
        last = job.row(f"select max(plan_day) from plan_days where {value} is not null")[0]
        return last if last is not None and last > sales.known_until else None
    # A price that shows only where something sold would give the sale away. A full table of totals does not.
    last, unsold, rows, days = job.row(f"""
        select max(day), count(*) filter (coalesce({table.sql(o.target)}, 0) = 0),
            count(distinct ({", ".join([*job.keys(table), "day"])})), count(distinct day)
        from sales_rows where day > '{sales.known_until}' and {value} is not null
    """)
    series = job.row("select count(*) from sold_series")[0]
    return last if plan == "promo" or unsold > rows / 20 or rows >= 0.95 * series * days else None


def _warn_of_promo_range(job: Import, table: Table, name: str) -> None:
    rows, place = job.row(
        f"select count(*), min(place) from {table.name}_rows where {table.sql(name)} not between 0 and 1"
    )
    if rows:
        job.summary.warnings.append(
            f'{table.locate(place)}: "{name}" is outside 0 to 1 ({counted(rows, "row")} in all). '
            "Above 1 counts as a full promotion, and below 0 as none."
        )
