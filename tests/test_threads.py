import json
import os
import subprocess
import sys

import pytest

PROBE = """
import json, os, sys
if cores := int(sys.argv[1]):
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])
from train import threads
threads.limit_libraries()
import pyarrow
(in_duckdb,) = threads.connect_duckdb().sql("select current_setting('threads')").fetchall()[0]
print(json.dumps([int(os.environ["OMP_NUM_THREADS"]), pyarrow.cpu_count(), in_duckdb, threads.pool_size(3)]))
"""


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="this system cannot bind a process to cores")
@pytest.mark.parametrize(
    ("variable", "cores", "expected"),
    [("", 1, 1), ("1", 0, 1), ("2,1", 1, 2), ("0", 1, 1), ("many", 1, 1)],
)
def test_every_library_follows_the_variable_or_else_the_usable_cores(variable, cores, expected):
    environment = os.environ | {"OMP_NUM_THREADS": variable}
    done = subprocess.run([sys.executable, "-c", PROBE, str(cores)], env=environment, capture_output=True, check=True)
    assert json.loads(done.stdout) == [expected] * 4
