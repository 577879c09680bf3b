from pathlib import Path
from typing import Any

import click

from train.cli.options import source_options
from train.errors import ShelfcastError


@click.command("init")
@click.argument("folder", default=".", type=click.Path(file_okay=False, path_type=Path))
@source_options
@click.option("--upgrade", is_flag=True, help="Renew a workspace's copy of the models, and change nothing else.")
def command(settings: dict[str, Any], folder: Path, upgrade: bool) -> None:
    """Write a workspace to keep in git, where `dbt build` and `python -m train` need no flags.

    Without a source, it starts from the sample.
    """
    from train.intake.scaffold import create_workspace, upgrade_workspace

    if upgrade and settings:
        raise click.UsageError("--upgrade keeps the settings as they are. Change them in dbt_project.yml.")
    try:
        if upgrade:
            upgrade_workspace(folder.resolve())
            click.echo("The models are renewed. Run `dbt build`.")
            return
        outside = create_workspace(folder.resolve(), settings)
    except OSError as error:
        raise ShelfcastError(f"{error.filename}: {error.strerror}. Choose a folder that you can write to.") from None
    for path in outside:
        click.echo(f"{path} lies outside the workspace, so a clone needs it at the same path.")
    if settings.get("source_url") or settings.get("publish_url"):
        click.echo("No password is kept. If the database needs one, give it in PGPASSWORD or in ~/.pgpass.")
    click.echo(
        f"The settings are in {folder / 'dbt_project.yml'}. In that folder, run:\n  dbt build\n  python -m train"
    )
