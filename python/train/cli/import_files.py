from pathlib import Path
from typing import Any

import click

from train.build.workspace import Workspace
from train.cli.options import out_option, source_options


@click.command("import")
@source_options
@out_option
def command(settings: dict[str, Any], out: Path | None) -> None:
    """Read your files and say what was understood, without building or training."""
    from train.intake.declared import import_and_tell
    from train.store.runs import exclusive

    workspace = Workspace.here(out)
    with exclusive(workspace):
        detected = import_and_tell(workspace, settings)
    if detected is None:
        raise click.UsageError("name your file with --sales, or run this in a workspace that names one.")
    click.echo(f"Imported into {settings.get('import_dir') or workspace.target / 'imported'}.")
