"""The process behind a function of the package `shelfcast`. It reads request.json in a folder, and writes answer.json.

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

from train.build.workspace import Compute, Workspace
from train.cli import backtest, run
from train.cli.compute_options import engine_option
from train.cli.options import out_option, source_options
from train.cli.output import json_option, print_json
from train.errors import ShelfcastError, explained_or_bug, stop_on_signals


@click.command("features")
@engine_option
@source_options
@out_option
@json_option
def features(settings: dict[str, Any], engine: str | None, out: Path | None, as_json: bool) -> None:
    from train.jobs.features import write_features

    write_features(Workspace.here(out, Compute(engine)), settings, click.get_current_context().obj)
    print_json()


COMMANDS = {"run": run.command, "backtest": backtest.command, "features": features}


def arguments_for(command: click.Command, options: dict[str, Any]) -> list[str]:
    """An option that is no flag of the command is a setting."""
    flags = {name: flag for flag in command.params if isinstance(flag, click.Option) for name in flag.opts}
    assigned, arguments = options.get("set") or {}, []
    if not isinstance(assigned, dict):
        raise ShelfcastError('"set" takes a dict of settings. Each may also be an option of its own, as rounds=50.')
    for name, value in options.items():
        flag = flags.get("--" + name.replace("_", "-"))
        if flag is None or (value == [] and not flag.multiple):
            assigned = assigned | {name: value}
        elif name != "set" and value is not None:
            arguments += flag_arguments(name, flag, value)
    for name, value in assigned.items():
        arguments.append(f"--set={name}={yaml.safe_dump(value)}")
    return arguments


def flag_arguments(name: str, flag: click.Option, value: Any) -> list[str]:
    if flag.is_flag:
        return [flag.opts[0]] if value else []
    values = value if isinstance(value, list) else [value]
    if flag.metavar == "FILE" and not (values and all(isinstance(path, str) for path in values)):
        raise ShelfcastError(f'"{name}" takes a pandas, Polars or Arrow table, a path, or a list of them.')
    if isinstance(value, list) and "," in (flag.metavar or ""):
        # In quotes, a name may hold a comma.
        values = ['"' + str(item).replace('"', '""') + '"' for item in values]
    if not flag.multiple:
        values = [",".join(map(str, values))]
    return [f"{flag.opts[0]}={item}" for item in values]


def answer(folder: Path) -> dict[str, Any]:
    request = json.loads((folder / "request.json").read_text(encoding="utf-8"))
    command = COMMANDS[request["command"]]
    try:
        with redirect_stdout(io.StringIO()) as printed:
            command.main([*arguments_for(command, request["options"]), "--json"], standalone_mode=False, obj=folder)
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
    threading.Thread(target=stop_with_caller, daemon=True).start()
    scratch = Path(sys.argv[1])
    (scratch / "answer.json").write_text(json.dumps(answer(scratch)), encoding="utf-8")
