"""The process behind a function of the package `shelfcast`.

It reads one line of JSON from standard input, and writes answer.json in the folder that its argument names.
Options pass through the command's own flags, so a new flag needs no change here.
"""

import io
import json
import os
import signal
import sys
import threading
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import click
import yaml

from train.build.profile import Profile
from train.build.workspace import Compute, Workspace
from train.cli import backtest, explain, predict, run, tune, whatif
from train.cli.compute_options import engine_option, profile_options
from train.cli.options import out_option, source_options
from train.cli.output import json_option, print_json
from train.errors import ShelfcastError, explained_or_bug, stop_on_signals
from train.threads import limit_libraries


@click.command("features")
@profile_options
@engine_option
@source_options
@out_option
@json_option
def features(settings: dict[str, Any], engine: str | None, out: Path | None, as_json: bool, profile: Profile) -> None:
    from train.jobs.dbt_target import on_kept_target
    from train.jobs.features import write_features

    workspace = on_kept_target(Workspace.here(out, Compute(engine), profile))
    print_json(settings=write_features(workspace, settings, click.get_current_context().obj))


COMMANDS = {"features": features} | {
    str(module.command.name): module.command for module in (run, backtest, predict, explain, whatif, tune)
}


def arguments_for(command: click.Command, options: dict[str, Any]) -> list[str]:
    """An option that is no flag or argument of the command is a setting."""
    flags = {name: flag for flag in command.params if isinstance(flag, click.Option) for name in flag.opts}
    positional = {argument.name: argument for argument in command.params if isinstance(argument, click.Argument)}
    assigned, arguments, last = options.get("set") or {}, [], []
    if not isinstance(assigned, dict):
        raise ShelfcastError('"set" takes a dict of settings. Each may also be an option of its own, as rounds=50.')
    for name, value in options.items():
        flag = flags.get("--" + name.replace("_", "-"))
        if name in positional:
            last += positional_arguments(name, positional[name], value)
        elif flag is None or (value == [] and not flag.multiple):
            assigned = assigned | {name: value}
        elif name != "set" and value is not None:
            arguments += flag_arguments(name, flag, value)
    if assigned and "--set" not in flags:
        known = ", ".join(name[2:].replace("-", "_") for name in flags if name != "--json")
        raise ShelfcastError(f'{command.name} has no option "{next(iter(assigned))}". Choose from: {known}.')
    for name, value in assigned.items():
        arguments.append(f"--set={name}={yaml.safe_dump(value)}")
    return [*arguments, "--", *last] if last else arguments


def positional_arguments(name: str, argument: click.Argument, value: Any) -> list[str]:
    if argument.nargs != 1:
        return assignments(value)
    if not isinstance(value, str | None):
        raise ShelfcastError(f'"{name}" takes one pandas, Polars or Arrow table, or one path.')
    return [] if value is None else [value]


def assignments(values: dict[str, Any]) -> list[str]:
    return [f"{name}={value if isinstance(value, str) else json.dumps(value)}" for name, value in values.items()]


def flag_arguments(name: str, flag: click.Option, value: Any) -> list[str]:
    if flag.is_flag:
        return [flag.opts[0]] if value else []
    if isinstance(value, dict) and "=" in (flag.metavar or ""):
        value = assignments(value)
    values = value if isinstance(value, list) else [value]
    if flag.metavar == "FILE" and not (values and all(isinstance(path, str) for path in values)):
        raise ShelfcastError(f'"{name}" takes a pandas, Polars or Arrow table, a path, or a list of them.')
    if isinstance(value, list) and "," in (flag.metavar or ""):
        # In quotes, a name may hold a comma.
        values = ['"' + str(item).replace('"', '""') + '"' for item in values]
    if not flag.multiple:
        values = [",".join(map(str, values))]
    return [f"{flag.opts[0]}={item}" for item in values]


def answer(request: dict[str, Any], folder: Path) -> dict[str, Any]:
    command = COMMANDS[request["command"]]
    try:
        with redirect_stdout(io.StringIO()) as printed:
            command.main(["--json", *arguments_for(command, request["options"])], standalone_mode=False, obj=folder)
        return json.loads(printed.getvalue().splitlines()[-1])
    except (Exception, KeyboardInterrupt) as error:
        known = explained_or_bug(error)
        return {"ok": False, "kind": type(known).__name__, "error": known.format_message()}


def stop_with_caller() -> None:
    """Standard input is a pipe from the caller, which closes when a notebook's kernel is restarted."""
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    stop_on_signals()
    limit_libraries()
    asked = json.loads(sys.stdin.readline())
    threading.Thread(target=stop_with_caller, daemon=True).start()
    scratch = Path(sys.argv[1])
    (scratch / "answer.json").write_text(json.dumps(answer(asked, scratch)), encoding="utf-8")
