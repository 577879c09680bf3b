"""Import the stock that is on its way. The build checks it against the series and the cutoff."""

from pathlib import Path

from train.errors import ShelfcastError
from train.intake.job import Import, counted, named
from train.intake.layouts import incoming_layout


def import_incoming(job: Import, files: list[Path]) -> None:
    layout = incoming_layout(job.options)
    table = job.read_dated("incoming", files, layout, sparse=True)
    units = table.sql("units")
    if place := job.row(f"select min(place) from incoming_rows where {units} is null or {units} < 0")[0]:
        raise ShelfcastError(
            f'{table.locate(place)}: "{table.headings["units"]}" is empty or negative. '
            "Give the units on their way, or remove the row."
        )
    job.outputs["incoming"] = f"select {job.select(table, layout)} from incoming_rows"
    rows, total, first, last = job.row(
        f"select count(*), sum({units}), min(day), max(day) from incoming_rows where {units} > 0"
    )
    due = f"{counted(rows, 'row')} with {total:,.0f} units, due from {first} to {last}" if rows else "nothing"
    job.summary.lines.append(f"Incoming: {named(table)}, {due}.")
