"""python -m benchmarks.postgres: the same sales, imported from a table and from its CSV.

It starts a PostgreSQL of its own on loopback, as the tests do, and so runs from the root of a checkout.
"""

import statistics
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import click
import psutil
import psycopg

from benchmarks.measure import measure
from benchmarks.start import processor_seconds
from tests.postgres.server import Database, running_server

DAYS, STORES = 1000, 20
# What each row's date is: a day, or a till's stamp at some second of twelve opening hours.
WHEN = {
    "day": "date '2022-01-01' + day",
    "stamp": "timestamp '2022-01-01 08:00' + make_interval(days => day, secs => floor(random() * 43200))",
}


def make_sales(database: Database, rows: int, when: str, csv: Path) -> None:
    database.execute(
        f"""
        create table sales as
        select {WHEN[when]} as date, 1 + series % {STORES} as store, 'SKU-' || 10000 + series / {STORES} as item,
            floor(random() * random() * 20)::int as units, (0.99 + series / {STORES} % 40)::numeric(8, 2) as price
        from generate_series(0, {DAYS - 1}) as day, generate_series(0, {rows // DAYS - 1}) as series
        """,
        "vacuum analyze sales",
    )
    export = "copy sales to stdout (format csv, header)"
    with (
        psycopg.connect(database.url()) as connection,
        connection.cursor().copy(export) as copy,
        csv.open("wb") as file,
    ):
        file.writelines(copy)


def server_seconds(database: Database) -> float:
    """The processor time of the server's processes, running or ended."""
    server = psutil.Process(int((database.server.folder / "data" / "postmaster.pid").read_text().split()[0]))
    running = 0.0
    for process in server.children():
        with suppress(psutil.NoSuchProcess):
            running += process.cpu_times().user + process.cpu_times().system
    return running + server.cpu_times().children_user + server.cpu_times().children_system


def one_import(database: Database, source: list[str]) -> tuple[float, ...]:
    """Wall seconds, Shelfcast's processor seconds, the server's, and Shelfcast's peak megabytes."""
    with tempfile.TemporaryDirectory() as out:
        own, servers = processor_seconds(), server_seconds(database)
        flags = ["--series", "store,item", "--price", "price", "--out", out]
        done = measure([sys.executable, "-m", "train", "import", *source, *flags])
    return done.seconds, processor_seconds() - own, server_seconds(database) - servers, done.peak_bytes / 1e6


@click.command()
@click.option("--rows", default=10_000_000, show_default=True, type=click.IntRange(DAYS))
@click.option("--when", default="day", show_default=True, type=click.Choice(list(WHEN)), help="What dates a row.")
@click.option("--repeats", default=3, show_default=True, type=click.IntRange(1))
def main(rows: int, when: str, repeats: int) -> None:
    with running_server() as server, tempfile.TemporaryDirectory() as folder:
        database, csv = server.new_database(), Path(folder, "sales.csv")
        make_sales(database, rows, when, csv)
        sources = {
            "CSV": ["--sales", str(csv)],
            "PostgreSQL": ["--sales", "table:sales", "--source-url", database.url()],
        }
        rounds = [{name: one_import(database, flags) for name, flags in sources.items()} for _ in range(repeats)]
    click.echo(f"| {rows:,} rows from | Seconds | Processor seconds | The server's | Peak MB |\n|---|---|---|---|---|")
    for name in sources:
        wall, own, servers, peak = map(statistics.median, zip(*(each[name] for each in rounds), strict=True))
        click.echo(f"| {name} | {wall:.1f} | {own:.1f} | {servers:.1f} | {peak:,.0f} |")


if __name__ == "__main__":
    main()
