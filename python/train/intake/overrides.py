"""Import a planner's corrections. The build checks them against the series and the cutoff."""

from pathlib import Path

import pyarrow as pa

from train.errors import ShelfcastError
from train.files import Column, Layout, Table
from train.files.layout import Kind
from train.intake.job import Import, counted, named
from train.intake.layouts import FIRST_DAY_NAMES, LAST_DAY_NAMES
from train.intake.options import Options
from train.sql import quoted

# The build's messages name a row by these two columns.
SOURCE, POSITION = "override source", "override position"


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


def import_overrides(job: Import, files: list[Path]) -> None:
    table = job.read_dated("overrides", files, overrides_layout(job.options), sparse=True)
    _check_amounts(job, table)
    places = [place for (place,) in job.db.execute("select place from overrides_rows").fetchall()]
    sources = {"place": pa.array(places, pa.int64()), "source": pa.array(map(table.locate, places), pa.string())}
    job.db.register("overrides_sources", pa.table(sources))
    job.outputs["overrides"] = f"""
        select {_columns(job, table)}, source as {quoted(SOURCE)}, place as {quoted(POSITION)}
        from overrides_rows join overrides_sources using (place)
    """
    job.summary.lines.append(f"Overrides: {named(table)}, {counted(len(places), 'row')}.")


def _check_amounts(job: Import, table: Table) -> None:
    """Read as a number, +20% would cut the forecast to a fifth."""
    ways_out = {"units": "Give all that you expect to sell.", "factor": "For 20% more, write 1.2."}
    for name in (name for name in ways_out if name in table):
        cell = table.sql(name)
        place, text = job.row(f"select min(place), arg_min({cell}, place) from overrides_text where {cell} like '+%'")
        if place is not None:
            raise ShelfcastError(
                f'{table.locate(place)}: "{text}" in column "{table.headings[name]}" looks like a change. '
                + ways_out[name]
            )
    if (
        "factor" in table
        and job.row(f"select count(*) from overrides_text where contains({table.sql('factor')}, '%')")[0]
    ):
        job.summary.lines.append(f"{named(table)}: a percentage is a share of the forecast, so 120% is 20% more.")


def _columns(job: Import, table: Table) -> str:
    """Unlike in other files, an empty key stays empty, and an end such as 9999-12-31 stays as it is."""
    values = {name: job.day(table.sql(name)) if name in ("date", "end") else table.sql(name) for name in table.headings}
    return ", ".join(f"{value} as {quoted(name)}" for name, value in values.items())
