import subprocess
import sys

import pytest

from benchmarks.measure import measure


def test_memory_of_a_grandchild_counts():
    child = "import time; block = b'x' * 200_000_000; time.sleep(3); print('done')"
    result = measure([sys.executable, "-c", f"import subprocess; subprocess.run({[sys.executable, '-c', child]})"])
    assert 200e6 < result.peak_bytes < 400e6
    assert result.stdout == "done\n"


def test_a_failed_command_gives_no_figures():
    with pytest.raises(subprocess.CalledProcessError):
        measure([sys.executable, "-c", "raise SystemExit(3)"])
