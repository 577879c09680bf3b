"""python -m benchmarks.publish: forecasts on their way to PostgreSQL, for the first time and then over the last ones.

It starts a PostgreSQL of its own on loopback, as the tests do, and so runs from the root of a checkout.
"""

import sys
import tempfile
from pathlib import Path

import click
import duckdb

from benchmarks.measure import measure
from tests.postgres.server import running_server
from train.build.workspace import Workspace
from train.sql import literal
from train.store.publish import new_snapshot, place, snapshot_tables

HORIZON, STORES = 16, 50
FORECASTS = f"""
    select '20250313T023001-5c1e' as run_id, (series % {STORES})::varchar as store,
        'SKU-' || 10000 + series // {STORES} as item, store || ' / ' || item as series_key,
        date '2025-03-12' as origin, origin + horizon as target_period, horizon, forecast,
        forecast * 0.4 as p10, forecast * 0.9 as p50, forecast * 1.8 as p90, forecast as model_forecast
    from (
        select range // {HORIZON} as series, (1 + range % {HORIZON})::int as horizon, random() * 20 as forecast
        from range($rows)
    )
"""
PUBLISH = """
import sys
from pathlib import Path
from train.build.workspace import Workspace
from train.jobs.database import publish_to_database
publish_to_database(Workspace.here(Path(sys.argv[1])), {"publish_url": sys.argv[2]}, rewrite=True)
"""


@click.command()
@click.option("--rows", default=1_000_000, show_default=True, type=click.IntRange(1))
@click.option(
    "--like",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The --out of a run, all of whose tables to publish instead.",
)
@click.option("--nights", default=4, show_default=True, type=click.IntRange(1))
def main(rows: int, like: Path | None, nights: int) -> None:
    with running_server() as server, tempfile.TemporaryDirectory() as folder, duckdb.connect() as connection:
        database, workspace = server.new_database(), Workspace.here(Path(folder))
        workspace.runs.mkdir()
        with new_snapshot(workspace, None, []) as snapshot:
            if like:
                place(snapshot_tables(Workspace.here(like)), snapshot)
            else:
                connection.execute(f"copy ({FORECASTS}) to {literal(snapshot / 'forecasts.parquet')}", {"rows": rows})
        click.echo("| Night | Rows | Seconds | Peak MB | MB in the database |\n|---|---|---|---|---|")
        for night in range(1, nights + 1):
            done = measure([sys.executable, "-c", PUBLISH, folder, database.url()])
            tables = database.rows("select relation::text, pg_table_size(relation) from shelfcast._shelfcast_tables")
            arrived = sum(database.rows(f"select count(*) from {table}")[0][0] for table, _ in tables)
            size = sum(size for _, size in tables)
            click.echo(
                f"| {night} | {arrived:,} | {done.seconds:.1f} | {done.peak_bytes / 1e6:,.0f} | {size / 1e6:,.0f} |"
            )


if __name__ == "__main__":
    main()
