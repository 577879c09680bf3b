"""What a command leaves unloaded and unparsed, to start sooner."""

import subprocess
import sys

from train.build.dbt import unused_staging


def loaded_after(code):
    script = f"import sys; {code}; print(*sys.modules)"
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()


def test_dbt_can_start_before_any_large_library_is_loaded():
    assert not {"duckdb", "pyarrow", "numpy"} & set(loaded_after("import train.cli.run, train.cli.predict"))


def test_a_forecast_needs_no_scikit_learn_and_leaves_it_importable():
    start = "from train.cli.quick_start import load_lightgbm_alone as load; load(); import train.jobs.forecast"
    loaded = loaded_after(start)
    assert "lightgbm" in loaded
    assert "sklearn" not in loaded


def test_only_staging_that_no_model_can_read_is_skipped():
    def kept(**settings):
        return {name for name in ("favorita", "m5") if f"**/staging/{name}/" not in unused_staging(settings)}

    assert kept() == set()
    assert kept(dataset="m5") == {"m5"}
    assert kept(dataset="sales", staging="favorita") == {"favorita"}
    assert kept(dataset="my_own") == {"favorita", "m5"}
