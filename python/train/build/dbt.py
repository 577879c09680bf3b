"""Builds the marts. dbt runs as a subprocess: in-process it keeps the database locked."""

import json
import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from subprocess import PIPE, STDOUT, Popen
from typing import Any

import yaml

from train.build.partial_parse import forget_stale_parse
from train.build.profile import Profile
from train.build.workspace import PACKAGE, Workspace, bundled_project
from train.errors import DISK_ADVICE, MEMORY_ADVICE, Busy, MachineFault, ShelfcastError, is_disk_fault
from train.progress import bar
from train.threads import THREADS_VARIABLE, thread_count

BUILDING = "Building features"

_started_ahead: list[Popen[str]] = []


def start_dbt_ahead() -> None:
    """For a command that is about to build: dbt then loads while the command's own libraries do."""
    _started_ahead.append(new_process())


def new_process(folder: Path | None = None) -> Popen[str]:
    # -P keeps the current folder off the path, where a user's train.py would hide this package.
    command = [sys.executable, "-P", "-m", "train.build.dbt_process"]
    search_path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONUTF8": "1", "PYTHONPATH": search_path}
    return Popen(command, cwd=folder, env=environment, stdin=PIPE, stdout=PIPE, stderr=STDOUT, encoding="utf-8")


@contextmanager
def started_dbt() -> Iterator[Popen[str]]:
    """A dbt process that loads while the caller does other work, and then waits for one `build`."""
    with _started_ahead.pop() if _started_ahead else new_process() as process:
        try:
            yield process
        finally:
            process.kill()


def send_request(process: Popen[str], arguments: Sequence[str], project: Path, environment: Mapping[str, str]) -> None:
    """Tells a waiting process what to run. Its input stays open, because dbt ends when that does."""
    assert process.stdin
    is_bundled = project.resolve() == bundled_project()
    request = {"arguments": list(arguments), "environment": dict(environment), "is_bundled": is_bundled}
    with suppress(BrokenPipeError):
        print(json.dumps(request), file=process.stdin, flush=True)


def run_dbt(arguments: Sequence[str], project: Path, environment: Mapping[str, str]) -> tuple[int, str]:
    """The status and output of any dbt command, started as the commands start it. `environment` adds to our own."""
    with new_process(project) as process:
        send_request(process, arguments, project, environment)
        output = "".join(process.stdout or [])
        return process.wait(), output


def build(workspace: Workspace, settings: Mapping[str, Any], *arguments: str, title: str = BUILDING) -> None:
    with started_dbt() as process:
        build_with(process, workspace, settings, *arguments, title=title)


def build_with(
    process: Popen[str],
    workspace: Workspace,
    settings: Mapping[str, Any],
    *arguments: str,
    environment: Mapping[str, str] | None = None,
    title: str = BUILDING,
) -> None:
    workspace.target.mkdir(parents=True, exist_ok=True)
    folders = {"import_dir": workspace.target / "imported"}
    if workspace.is_bundled:
        folders["data_dir"] = workspace.project / "data"
    declared = workspace.declared_settings()
    variables = {name: str(folder) for name, folder in folders.items() if name not in declared} | dict(settings)
    command = [
        "build",
        *arguments,
        *("--project-dir", str(workspace.project)),
        *("--target-path", str(workspace.target)),
        *("--log-path", str(workspace.target / "logs")),
        *("--vars", as_yaml(variables)),
        *("--exclude", "tag:derived,test_name:grain", "resource_type:unit_test"),
        *("--log-format", "json", "--no-use-colors", "--no-write-json", "--no-send-anonymous-usage-stats"),
        *("--log-level-file", "info", "--no-static-parser"),
    ]
    if workspace.is_host_project and "--select" not in arguments:
        command += ["--select", "+package:shelfcast", "--indirect-selection", "cautious"]
    if not workspace.is_host_project and "DBT_PARTIAL_PARSE" not in os.environ:
        # Our dbt_project.yml turns it off for dbt's own commands, which have no `forget_stale_parse`.
        command.append("--partial-parse")
    in_project = Profile(folder=workspace.project if (workspace.project / "profiles.yml").is_file() else None)
    command += workspace.profile.over(in_project).arguments
    environment = {
        "SHELFCAST_DATABASE": str(workspace.own_database),
        "SHELFCAST_SPARK_DIR": str(workspace.spark),
        "SHELFCAST_SPARK_CATALOG": "in-memory",
        THREADS_VARIABLE: str(thread_count()),
        **(environment or {}),
    }
    forget_stale_parse(workspace, {**os.environ, **environment})
    send_request(process, command, workspace.project, environment)

    failures, other_output = [], []
    with bar(title) as progress:
        for line in process.stdout or []:
            try:
                event = json.loads(line)
                info, data = event["info"], event["data"]
            except (ValueError, KeyError, TypeError):
                other_output.append(line)
                continue
            # Hooks are counted apart from the models.
            if "index" in data and "total" in data and "Hook" not in info["name"]:
                progress.total = data["total"]
                progress.update(data["index"] - progress.n)
            if info["name"] in ("MainEncounteredError", "RunResultError"):
                failures.append(explain_failure(info["msg"], data.get("node_info", {}).get("node_name", "")))
        process.wait()
    if process.returncode:
        log = workspace.target / "logs" / "dbt.log"
        fallback = f"dbt stopped with status {process.returncode}. {''.join(other_output[-3:])}See {log}."
        raise build_error(failures[0] if failures else fallback, killed=process.returncode == -9)


def as_yaml(variables: Mapping[str, Any]) -> str:
    """JSON will not do: it writes a small number as 5e-05, which dbt reads as text."""
    plain = json.loads(json.dumps(variables, default=str))
    return yaml.safe_dump(plain, default_flow_style=True, allow_unicode=True, sort_keys=False, width=sys.maxsize)


def build_error(message: str, killed: bool) -> ShelfcastError:
    if "Could not set lock" in message:
        return Busy("another program has the build database open. Close it: BI tools read published/ instead.")
    if is_disk_fault(message):
        return MachineFault(f"{message}\n{DISK_ADVICE}")
    if killed or "Out of Memory Error" in message:
        cause = "dbt was killed, most likely for lack of memory." if killed else message.partition("\n\n")[0]
        return MachineFault(f"{cause}\n{MEMORY_ADVICE}")
    return ShelfcastError(message)


def explain_failure(message: str, node: str) -> str:
    """dbt's report of a failure, cut down to the place, the cause and the way out."""
    if refusal := re.search(r"Shelfcast: (.*?)(?:\n\s*\n|\n\s*At:|\Z)", message, re.DOTALL):
        return re.sub(r"\n +", "\n", refusal[1]).strip()
    if unreadable := re.search(r"CSV Error on Line: (\d+)\s+Original Line:.*?\n\s*(.*?)\n", message):
        file = re.search(r"file = (.*)", message)
        return f"{file[1] if file else node}, line {unreadable[1]}: {unreadable[2]}\nCorrect that line and run again."
    if rows := re.search(r"Got (\d+) results?", message):
        if grain := re.fullmatch(r"shelfcast_grain_(.+?)_(keys|id)(?:__(.*))?", node):
            return (
                f"the input of {grain[1]} repeats {rows[1]} of its rows ({grain[2]} {grain[3] or ''}). "
                "Remove the repeats, which would be counted twice."
            )
        return f"the dbt test {node} failed on {rows[1]} rows. Correct the data, or the test."
    return message.strip()
