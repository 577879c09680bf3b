"""Import what happens around the shop: events and drivers."""

from train.errors import ShelfcastError
from train.files import Layout, Source, Table
from train.intake.grain import DAY
from train.intake.job import Import, named
from train.intake.layouts import drivers_layout, events_layout
from train.intake.sales import Sales
from train.plurals import counted


def import_events(job: Import, files: list[Source]) -> None:
    layout = events_layout(job.options)
    table = job.read_dated("events", files, layout, sparse=True)
    _check_place(job, table)
    job.outputs["events"] = f"select {_select(job, table, layout)} from events_rows"
    rows, last = job.row("select count(*), max(day) from events_rows")
    job.summary.lines.append(f"Events: {named(table)}, {counted(rows, 'row')} up to {last}.")


def import_drivers(job: Import, files: list[Source], sales: Sales | None) -> None:
    layout = drivers_layout(job.options)
    table = job.read_dated("drivers", files, layout, sparse=True)
    _check_place(job, table)
    drivers = [name for name in table.headings if name in table.numeric]
    if not drivers:
        raise ShelfcastError(f"{named(table)}: has no column besides the date and place. Add one for each driver.")
    job.outputs["drivers"] = f"select {_select(job, table, layout)} from drivers_rows"
    job.summary.settings["drivers"] = list(job.options.drivers) or drivers
    job.summary.lines.append(f"Drivers: {named(table)}, with {', '.join(drivers)}.")
    if sales:
        _warn_of_future_drivers(job, table, drivers, sales)


def _warn_of_future_drivers(job: Import, table: Table, drivers: list[str], sales: Sales) -> None:
    last = sales.calendar.after(sales.calendar.days[-1]) - DAY if sales.calendar else sales.last_sale
    filled = f"coalesce({', '.join(map(table.sql, drivers))}) is not null"
    rows, place = job.row(f"select count(*), min(place) from drivers_rows where day > '{last}' and {filled}")
    if rows:
        job.summary.warnings.append(
            f"{table.locate(place)}: drivers after the last sale are not used ({counted(rows, 'row')} in all). If they "
            f"are known ahead, like a weather forecast, pass them in --plans-file with --known {','.join(drivers)}."
        )


def _select(job: Import, table: Table, layout: Layout) -> str:
    # An empty place means everywhere, even where the place is a series key.
    place = job.options.place
    return job.select(table, layout, {place: table.sql(place)} if place else {})


def _check_place(job: Import, table: Table) -> None:
    unread = [heading for heading in table.all_headings if heading and heading not in table.headings.values()]
    if job.options.place and job.options.place not in table:
        holds = f'{named(table)} has no column "{job.options.place}", so each row holds everywhere.'
        if unread:
            job.summary.warnings.append(f"{holds} Not read: {', '.join(unread)}. If one is the place, rename it.")
        else:
            job.summary.lines.append(holds)
    for name in [] if job.options.place else ["place", *job.options.series]:
        if name in table:
            raise ShelfcastError(
                f'{named(table)}: its rows differ by "{table.headings[name]}". '
                "Pass --place with the series key or attribute that this column matches."
            )
