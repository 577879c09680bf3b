from pathlib import Path

import click

from train.build.workspace import Workspace
from train.cli.options import out_option
from train.plurals import counted


@click.command("export")
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
@click.option("--orders", is_flag=True, help="Write the order list in place of the forecasts.")
@out_option
def command(file: Path | None, orders: bool, out: Path | None) -> None:
    """Write the live forecasts, or the order list, as CSV or as a workbook.

    A FILE ending in .xlsx becomes a workbook. That of --orders has a summary and a sheet for each supplier.
    For a competition's data set, the CSV of the forecasts is its submission.
    """
    from train.store.export import export, export_orders

    path, rows = (export_orders if orders else export)(Workspace.here(out), file)
    click.echo(f"Wrote {counted(rows, 'row')} to {path}.")
