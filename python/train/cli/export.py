from pathlib import Path

import click

from train.build.workspace import Workspace
from train.cli.options import out_option


@click.command("export")
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
@click.option("--orders", is_flag=True, help="Write the order list in place of the forecasts.")
@out_option
def command(file: Path | None, orders: bool, out: Path | None) -> None:
    """Write the published forecasts as a competition's submission, or else as CSV for a spreadsheet.

    A FILE ending in .xlsx becomes a workbook. That of --orders has a summary and a sheet for each supplier.
    """
    from train.store.export import export, export_orders

    path, rows = (export_orders if orders else export)(Workspace.here(out), file)
    click.echo(f"Wrote {rows:,} rows to {path}.")
