"""What a command leaves unloaded, to start sooner."""

import subprocess
import sys


def loaded_after(code):
    script = f"import sys; {code}; print(*sys.modules)"
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()


def test_dbt_can_start_before_any_large_library_is_loaded():
    assert not {"duckdb", "pyarrow", "numpy"} & set(loaded_after("import train.cli.run, train.cli.predict"))


def test_a_forecast_needs_no_scikit_learn_and_leaves_it_importable():
    start = "from train.cli.quick_start import warm_up; warm_up(will_build=False); import train.jobs.forecast"
    loaded = loaded_after(start)
    assert "lightgbm" in loaded
    assert "sklearn" not in loaded
