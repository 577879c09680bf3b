"""Runs a job in a Python process of its own.

The caller's process then keeps its own module `train`, its signal handlers and its memory, and any thread may call.
"""

import json
import os
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen
from tempfile import TemporaryDirectory
from typing import Any

from shelfcast.errors import TRAIN_PACKAGE, Bug, MachineFault, error_named
from shelfcast.inputs import PathLike, plain

KILLED = -9


@dataclass(frozen=True)
class Job:
    result: dict[str, Any]
    """What the command prints with --json."""
    out: Path
    scratch: Path

    @property
    def run_folder(self) -> Path:
        return self.out / "runs" / self.result["run"]["run_id"]


@contextmanager
def finished_job(command: str, options: dict[str, Any], out: PathLike | None) -> Iterator[Job]:
    """The job's files last until the block ends, or for good in `out`."""
    with TemporaryDirectory(prefix="shelfcast-") as temporary:
        scratch = Path(temporary)
        folder = scratch / "out" if out is None else Path(out).expanduser().resolve()
        try:
            values = {name: plain(name, value, folder / "inputs") for name, value in options.items()}
        except OSError as error:
            raise MachineFault(f"cannot write the input: {error}. Check the folder and its free space.") from error
        request = {"command": command, "options": values | {"out": str(folder)}}
        yield Job(answer_to(request, scratch), folder, scratch)


def answer_to(request: dict[str, Any], scratch: Path) -> dict[str, Any]:
    command = [sys.executable, "-m", "train.cli.for_python", str(scratch)]
    pipes: dict[str, Any] = {"stdin": PIPE, "stdout": DEVNULL, "stderr": PIPE}
    with Popen(command, env=environment(), encoding="utf-8", errors="replace", **pipes) as process:
        try:
            send(request, process)
            # A notebook shows only what passes through this process's sys.stderr.
            for line in process.stderr or []:
                print(line, end="", file=sys.stderr, flush=True)
            process.wait()
        except BaseException:
            process.terminate()
            process.communicate()
            raise
    answer = scratch / "answer.json"
    if process.returncode == KILLED:
        raise MachineFault('the job was killed, most likely for lack of memory. Free some, or set "memory_limit".')
    if not answer.is_file():
        raise Bug(f"the job ended with status {process.returncode}. Please report it with the lines above.")
    result = json.loads(answer.read_text(encoding="utf-8"))
    if not result["ok"]:
        raise error_named(result["kind"], result["error"])
    return result


def send(request: dict[str, Any], process: Popen[str]) -> None:
    """Through the pipe, because a URL may hold a password, which must be in no file and on no command line."""
    assert process.stdin
    unsent = json.dumps(request).encode() + b"\n"
    # A job that died at its start says why on standard error.
    with suppress(BrokenPipeError):
        while unsent:
            unsent = unsent[os.write(process.stdin.fileno(), unsent) :]


def environment() -> dict[str, str]:
    """Has the job, and dbt beneath it, find our `train` first, and no module of the current folder."""
    home, paths = TRAIN_PACKAGE.parent, os.environ.get("PYTHONPATH", "")
    variables = os.environ | {"PYTHONSAFEPATH": "1", "PYTHONIOENCODING": "utf-8"}
    if paths or home != Path(sysconfig.get_path("purelib")).resolve():
        variables["PYTHONPATH"] = os.pathsep.join(filter(None, [str(home), paths]))
    return variables
