"""Import the stock that is on its way. The build checks it against the series and the cutoff."""

from train.errors import ShelfcastError
from train.files import Source, Table
from train.files.layout import plain_name
from train.intake.job import Import, named
from train.intake.layouts import ARRIVAL_NAMES, OUTSTANDING_NAMES, incoming_layout
from train.plurals import counted


def import_incoming(job: Import, files: list[Source]) -> None:
    layout = incoming_layout(job.options)
    table = job.read_dated("incoming", files, layout, sparse=True)
    units = table.sql("units")
    if place := job.row(f"select min(place) from incoming_rows where {units} is null or {units} < 0")[0]:
        raise ShelfcastError(
            f'{table.locate(place)}: "{table.headings["units"]}" is empty or negative. '
            "Give the units on their way, or remove the row."
        )
    _warn_of_other_columns(job, table)
    job.outputs["incoming"] = f"select {job.select(table, layout)} from incoming_rows"
    rows, total, first, last = job.row(
        f"select count(*), sum({units}), min(day), max(day) from incoming_rows where {units} > 0"
    )
    due = f"{counted(rows, 'row')} with {total:,.0f} units, due from {first} to {last}" if rows else "nothing"
    job.summary.lines.append(f"Incoming: {named(table)}, {due}.")


def _warn_of_other_columns(job: Import, table: Table) -> None:
    """Beside a column that says what is still to come and when, a plain date or quantity may be the order's own."""
    read = {name: table.headings[name] for name in ("date", "units")}
    unread = [heading for heading in table.all_headings if heading not in table.headings.values()]
    for name, precise_names in (("date", ARRIVAL_NAMES), ("units", OUTSTANDING_NAMES)):
        precise = set(map(plain_name, precise_names))
        others = [heading for heading in unread if plain_name(heading) in precise]
        if others and plain_name(read[name]) not in precise:
            job.summary.warn_every_run(
                f'{named(table)}: "{read[name]}" is read, and "{others[0]}" is not. '
                f'If the deliveries should follow "{others[0]}", rename or remove "{read[name]}".'
            )
    received = [heading for heading in unread if "received" in plain_name(heading)]
    if received and plain_name(read["units"]) not in map(plain_name, OUTSTANDING_NAMES):
        job.summary.warn_every_run(
            f'{named(table)}: all of "{read["units"]}" counts as on its way, and "{received[0]}" is not read. '
            'If a part has arrived, give the rest in a column "outstanding".'
        )
