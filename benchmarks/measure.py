"""Wall time and peak memory of a command, with every process that it starts."""

import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

# Sampling takes processor time from the command, so it is not done more often.
SAMPLE_SECONDS = 0.2


@dataclass(frozen=True)
class Measurement:
    seconds: float
    peak_bytes: int
    stdout: str


def measure(command: Sequence[str | Path], cwd: Path | None = None) -> Measurement:
    """Run a command to its end, and raise CalledProcessError if it fails.

    The peak is the largest sampled sum of resident memory: a page that two processes share counts twice.
    On Linux, each process's own high-water mark catches a spike between two samples.
    """
    # A pipe would fill up and stall the command while it is being watched.
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output:
        peak = 0
        start = time.perf_counter()
        with subprocess.Popen(command, cwd=cwd, stdout=output) as process:
            root = psutil.Process(process.pid)
            while process.poll() is None:
                peak = max(peak, _resident_bytes(root))
                with suppress(subprocess.TimeoutExpired):
                    process.wait(SAMPLE_SECONDS)
        seconds = time.perf_counter() - start
        output.seek(0)
        stdout = output.read()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command, stdout)
    return Measurement(seconds, peak, stdout)


def _resident_bytes(root: psutil.Process) -> int:
    total = highest = 0
    with suppress(psutil.NoSuchProcess):
        for process in [root, *root.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess, OSError):
                total += process.memory_info().rss
                if mark := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text()):
                    highest = max(highest, 1024 * int(mark[1]))
    return max(total, highest)
