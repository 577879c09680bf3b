"""Options that several commands share."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click
import yaml

from train.cli.sales_options import sales_options, sales_settings
from train.postgres.passwords import without_passwords

Command = Callable[..., None]

out_option = click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="Folder for all that a run writes.  [default: the current folder]",
)

publish_anyway_option = click.option(
    "--publish-anyway", is_flag=True, help="Publish even a forecast that looks absurd, in place of exit code 8."
)


def parse_assignments(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> dict[str, Any]:
    settings = {}
    for assignment in values:
        name, equals, text = assignment.partition("=")
        try:
            settings[name.strip()] = yaml.safe_load(text)
        except yaml.YAMLError:
            equals = ""
        if not equals:
            shown = f"{assignment.partition(':')[0]}..." if "://" in assignment else assignment
            raise click.BadParameter(f'"{shown}" is not NAME=VALUE with a YAML value, such as lags=[1,2,7].')
    return settings


def source_options(command: Command) -> Command:
    """Adds the flags that name a source and its settings. The command gets them as one dict, `settings`."""

    @click.option("--dataset", metavar="NAME", help="A competition's data set: favorita, m5, bimbo or dmc2020.")
    @click.option(
        "--data", type=click.Path(exists=True, file_okay=False, path_type=Path), help="The data set's folder."
    )
    @click.option("--recipe", metavar="NAME", help="A named set of settings, such as a published method's.")
    @click.option("--horizon", type=int, help="How many periods to forecast.  [default: 14, or the data set's]")
    @click.option("--cutoff", metavar="WHEN", help="The last period whose demand is known.")
    @click.option(
        "--set",
        "assigned",
        multiple=True,
        metavar="NAME=VALUE",
        callback=parse_assignments,
        help="Any setting, such as service_level=0.95. May be repeated.",
    )
    @sales_options
    @wraps(command)
    def with_settings(assigned: dict[str, Any], data: Path | None, **options: Any) -> None:
        flags = {name: options.pop(name) for name in ("dataset", "recipe", "horizon", "cutoff")}
        own = {name: options.pop(name) for name in list(options) if name in command.__annotations__}
        sales = sales_settings(**options)
        if flags["dataset"] and sales.get("sales"):
            raise click.UsageError("name one source: --dataset or --sales.")
        if data and not flags["dataset"]:
            raise click.UsageError("--data needs --dataset, to say which layout the folder has.")
        flags["data_dir"] = data and str(data.resolve())
        settings = sales | {k: v for k, v in flags.items() if v is not None} | assigned
        command(settings=without_passwords(settings), **own)

    return with_settings


def names_source(settings: dict[str, Any]) -> bool:
    return "dataset" in settings
