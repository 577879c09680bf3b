"""Import a planner's corrections. The build checks them against the series and the cutoff."""

import pyarrow as pa

from train.errors import ShelfcastError
from train.files import Column, Layout, Source, Table
from train.files.layout import Kind
from train.intake.job import Import, named
from train.intake.layouts import FIRST_DAY_NAMES, LAST_DAY_NAMES
from train.intake.options import Options
from train.plurals import counted
from train.sql import quoted

# The build's messages name a row by these two columns.
SOURCE, POSITION = "override source", "override position"
# By column: how such a cell begins, and its fault. +20% would be read as a fifth, and #REF! as no end at all.
MISLEADING_CELLS = {
    "units": ("+", "looks like a change. Give all that you expect to sell."),
    "factor": ("+", "looks like a change. For 20% more, write 1.2."),
    "end": ("#", "is a spreadsheet's error. Give the last day, or leave it empty."),
}


def overrides_layout(o: Options) -> Layout:
    """Any other column is read too, as it may name an attribute."""
    when: Kind = "period" if o.grain == "number" else "date"
    ours: list[tuple[str, Kind, tuple[str, ...]]] = [
        ("date", when, (o.date, *FIRST_DAY_NAMES)),
        ("end", when, LAST_DAY_NAMES),
        ("units", "number", ("quantity", "qty", o.target)),
        ("factor", "number", ()),
        ("reason", "text", ("comment", "note")),
    ]
    theirs = {name.casefold() for name in (*o.series, *o.attributes)}
    columns = [
        Column(name, kind, name == "date", aliases=tuple(alias for alias in aliases if alias.casefold() not in theirs))
        for name, kind, aliases in ours
    ]
    keys = [key for key in o.columns("series", "text") if key.name.casefold() not in [name for name, _, _ in ours]]
    return Layout((*columns, *keys), when="date", others="text")


def import_overrides(job: Import, files: list[Source]) -> None:
    table = job.read_dated("overrides", files, overrides_layout(job.options), sparse=True)
    _refuse_misleading_cells(job, table)
    places = [place for (place,) in job.db.execute("select place from overrides_rows").fetchall()]
    sources = {"place": pa.array(places, pa.int64()), "source": pa.array(map(table.locate, places), pa.string())}
    job.db.register("overrides_sources", pa.table(sources))
    job.outputs["overrides"] = f"""
        select {_columns(job, table)}, source as {quoted(SOURCE)}, place as {quoted(POSITION)}
        from overrides_rows join overrides_sources using (place)
    """
    job.summary.lines.append(f"Overrides: {named(table)}, {counted(len(places), 'row')}.")
    _say_how_it_was_read(job, table)


def _refuse_misleading_cells(job: Import, table: Table) -> None:
    for name, (start, fault) in MISLEADING_CELLS.items():
        if name not in table:
            continue
        cell = table.sql(name)
        place, text = job.row(
            f"select min(place), arg_min({cell}, place) from overrides_text where starts_with({cell}, '{start}')"
        )
        if place is not None:
            raise ShelfcastError(f'{table.locate(place)}: "{text}" in column "{table.headings[name]}" {fault}')


def _say_how_it_was_read(job: Import, table: Table) -> None:
    if "factor" in table and job.row(f"select count_if(contains({table.sql('factor')}, '%')) from overrides_text")[0]:
        job.summary.lines.append(f"{named(table)}: a percentage is a share of the forecast, so 120% is 20% more.")
    if "" in table.all_headings and set(table.headings) <= {"date", "end", "units", "factor", "reason"}:
        job.summary.warn_every_run(
            f"{named(table)}: a column has no heading and is not read, so each row holds for all series. "
            "If it names series, head it as in the sales."
        )


def _columns(job: Import, table: Table) -> str:
    """Unlike in other files, an empty key stays empty, and an end such as 9999-12-31 stays as it is."""
    values = {name: job.day(table.sql(name)) if name in ("date", "end") else table.sql(name) for name in table.headings}
    return ", ".join(f"{value} as {quoted(name)}" for name, value in values.items())
