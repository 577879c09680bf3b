"""The command line. Each command is a thin module, loaded only when it is called."""

import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

import click

from train.build.profile import Profile
from train.build.workspace import Compute
from train.cli.compute_options import compute_options, profile_options
from train.cli.options import out_option, publish_anyway_option
from train.cli.output import json_option, print_json
from train.errors import explained_or_bug, stop_on_signals
from train.threads import limit_libraries

COMMANDS = {
    "run": "run",
    "init": "init",
    "import": "import_files",
    "predict": "predict",
    "whatif": "whatif",
    "check": "check",
    "runs": "runs",
    "backtest": "backtest",
    "tune": "tune",
    "ablate": "ablate",
    "explain": "explain",
    "report": "report",
    "export": "export",
}


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"train.cli.{COMMANDS[cmd_name]}").command if cmd_name in COMMANDS else None

    def main(self, args: Sequence[str] | None = None, *rest: Any, **options: Any) -> NoReturn:
        """Runs a command, and turns whatever stops it into a message and an exit code."""
        stop_on_signals()
        limit_libraries()
        try:
            sys.exit(super().main(args, *rest, **options | {"standalone_mode": False}))
        except (Exception, KeyboardInterrupt) as error:
            known = explained_or_bug(error)
            known.show()
            # The flag is looked for here, because the error may be that the arguments could not be parsed.
            if "--json" in (sys.argv[1:] if args is None else args):
                print_json(
                    ok=False, exit_code=known.exit_code, error=known.format_message(), **vars(known).get("details", {})
                )
            sys.exit(known.exit_code)


@click.group(cls=LazyGroup, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@profile_options
@compute_options
@publish_anyway_option
@out_option
@json_option
@click.version_option(package_name="shelfcast")
@click.pass_context
def main(
    context: click.Context, out: Path | None, as_json: bool, compute: Compute, profile: Profile, publish_anyway: bool
) -> None:
    """Shelfcast forecasts retail demand.

    With no command, it trains on the marts that `dbt build` made and publishes the forecasts.
    """
    if context.invoked_subcommand is None:
        from train.cli.run import forecast_and_print

        forecast_and_print(out, None, as_json, compute, profile, publish_anyway)
    elif out:
        raise click.UsageError(f"put --out after the command: {context.invoked_subcommand} --out {out}")
    elif compute != Compute():
        raise click.UsageError("put --workers or --scheduler after the command.")
    elif profile != Profile():
        raise click.UsageError("put --dbt-target or --profiles-dir after the command.")
    elif publish_anyway:
        raise click.UsageError("put --publish-anyway after the command.")
    elif as_json:
        raise click.UsageError(f"put --json after the command: {context.invoked_subcommand} --json")
