"""The command line. Each command is a thin module, loaded only when it is called."""

from importlib import import_module
from pathlib import Path

import click

from train.cli.options import out_option

COMMANDS = {
    "run": "run",
    "init": "init",
    "import": "import_files",
    "backtest": "backtest",
    "export": "export",
}


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"train.cli.{COMMANDS[cmd_name]}").command if cmd_name in COMMANDS else None


@click.group(cls=LazyGroup, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@out_option
@click.version_option(package_name="shelfcast")
@click.pass_context
def main(context: click.Context, out: Path | None) -> None:
    """Shelfcast forecasts retail demand.

    With no command, it trains on the marts that `dbt build` made and publishes the forecasts.
    """
    if context.invoked_subcommand is None:
        from train.cli.run import forecast_and_print

        forecast_and_print(out, None)
    elif out:
        raise click.UsageError(f"put --out after the command: {context.invoked_subcommand} --out {out}")
