from pathlib import Path

import click

from train.build.workspace import Workspace
from train.cli.options import out_option


@click.command("report")
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
@click.option("--series", multiple=True, metavar="KEY[,KEY...]", help="Add this series and open on it. Repeatable.")
@out_option
def command(file: Path | None, series: tuple[str, ...], out: Path | None) -> None:
    """Draw the published forecasts as one HTML file, by default report.html."""
    from train.jobs.report import write_report

    click.echo(f"Wrote {write_report(Workspace.here(out), series, file)}.")
