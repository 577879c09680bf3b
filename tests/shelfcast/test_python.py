"""The functions of `import shelfcast`."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from html import unescape
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from filelock import FileLock

import shelfcast
from manual import code_blocks
from running import train
from shelfcast.inputs import plain
from train.cli import run
from train.cli.for_python import arguments_for
from train.errors import ShelfcastError

DAYS = pd.date_range("2024-01-01", periods=90)
SALES = pd.DataFrame({"date": DAYS.repeat(2), "item": ["a", "b"] * 90, "units": [10, 20] * 90})
AROUND_THE_PAGE = """
import pickle, signal, sys
handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
{cells}
import train
assert train.OWNER == "the user"
assert handlers == [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
with open(sys.argv[1], "wb") as file:
    pickle.dump((sales, result, tested, built, future, message), file)
"""


@pytest.mark.slow
def test_the_manuals_page_runs_beside_a_users_own_train_py_and_leaves_no_files(tmp_path):
    folder, temporary = tmp_path / "notebooks", tmp_path / "temporary"
    folder.mkdir(), temporary.mkdir()
    (folder / "train.py").write_text('OWNER = "the user"')
    script = AROUND_THE_PAGE.format(cells="\n".join(code_blocks("python.md", "python")))
    paths = os.pathsep.join([str(folder), str(Path(shelfcast.__file__).parents[1])])
    environment = os.environ | {"TMPDIR": str(temporary), "PYTHONPATH": paths}
    command = [sys.executable, "-B", "-c", script, tmp_path / "results"]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout == "" and "Training" in done.stderr and "Error" not in done.stderr
    assert [path.name for path in folder.iterdir()] == ["train.py"] and not list(temporary.iterdir())

    sales, result, tested, built, future, message = pickle.loads((tmp_path / "results").read_bytes())
    usual = pytest.approx({"bread": 30, "milk": 12}, rel=0.2)
    forecasts = result.forecasts.to_pandas()
    assert len(forecasts) == 14 and forecasts.target_period.min() == date(2024, 7, 1)
    assert forecasts.groupby("item").forecast.mean().to_dict() == usual
    assert result.orders.num_rows == 2
    assert result.report in unescape(result._repr_html_()) and "bread" in result.report
    assert sorted(set(tested.forecasts["origin"].to_pylist())) == [date(2024, 6, 15), date(2024, 6, 23)]

    sold, training = sales.set_index([sales.day.dt.date, "item"]).sold, built.training.to_pandas()
    assert list(training.actual) == list(sold[list(zip(training.target_period, training["item"], strict=True))])
    assert set(built.names) < set(built.rows.column_names)
    assert len(future) == 14 and future.groupby("item").mine.mean().to_dict() == usual
    assert 'no column "sould"' in message


def as_stored(value, folder):
    return pq.read_table(plain("sales", value, folder)).to_pydict()


def test_tables_of_each_library_are_stored_alike(tmp_path):
    polars = pytest.importorskip("polars")
    frame = polars.from_pandas(SALES).with_columns(polars.col("item").cast(polars.Categorical))
    arrow = pa.Table.from_pandas(SALES)
    for table in (SALES, SALES.set_index(["date", "item"]), arrow, arrow.to_reader(), frame, frame.lazy()):
        assert as_stored(table, tmp_path) == SALES.to_dict("list")


def test_pandas_periods_and_mixed_columns_keep_their_meaning(tmp_path):
    frame = pd.DataFrame({"item": [7, "7b", None]}, pd.period_range("2025-01", periods=3, freq="M"))
    months = list(pd.date_range("2025-01-01", periods=3, freq="MS"))
    assert as_stored(frame, tmp_path) == {"date": months, "item": ["7", "7b", None]}


def test_options_become_the_command_lines_settings(tmp_path, monkeypatch):
    options = {
        "sales": [tmp_path / "a.csv", tmp_path / "b.csv"],
        "series": ("store", 'size, "EU"'),
        "horizon": np.int64(7),
        "cutoff": pd.Timestamp("2024-03-01"),
        "holidays": "NO",
        "planned": [],
        "price": None,
        "quick_above": None,
        "lightgbm": {"learning_rate": 5e-05},
        "set": {"lags": range(1, 3)},
        "publish_anyway": True,
    }
    calls = []
    monkeypatch.setattr(run, "forecast_and_print", lambda *arguments: calls.append(arguments))
    values = {name: plain(name, value, tmp_path) for name, value in options.items()}
    run.command.main(arguments_for(run.command, values), standalone_mode=False)
    [(_, settings, _, _, publish_anyway)] = calls
    assert publish_anyway and settings == {
        "dataset": "sales",
        "sales": [str(tmp_path / "a.csv"), str(tmp_path / "b.csv")],
        "series": ["store", 'size, "EU"'],
        "horizon": 7,
        "cutoff": "2024-03-01",
        "holidays": "NO",
        "planned": [],
        "quick_above": None,
        "lightgbm": {"learning_rate": 5e-05},
        "lags": [1, 2],
    }


@pytest.mark.parametrize(
    ("sales", "options", "message"),
    [
        (SALES, {"horizon": "soon"}, "--horizon"),
        ({"units": [1]}, {}, '"sales" takes a pandas'),
        (object(), {}, '"sales" cannot be'),
        (SALES.units, {}, '"sales" cannot be read as a table'),
    ],
)
def test_bad_input_raises_our_own_error(sales, options, message):
    with pytest.raises(ShelfcastError, match=message):
        shelfcast.forecast(sales, **options)


def test_a_held_folder_is_busy_for_a_call_from_a_thread(tmp_path):
    (tmp_path / "runs").mkdir()
    with FileLock(tmp_path / "runs" / ".lock"), ThreadPoolExecutor() as threads, pytest.raises(shelfcast.Busy):
        threads.submit(shelfcast.backtest, SALES, out=tmp_path).result()


@pytest.mark.slow
def test_the_command_line_carries_on_in_a_folder_that_python_filled(tmp_path):
    attributes = pa.table({"item": ["a", "b"], "kind": ["small", "big"]})
    result = shelfcast.forecast(SALES, series="item", attributes_file=attributes, horizon=7, out=tmp_path)
    assert result.forecasts["forecast"].to_pylist() == pytest.approx([10] * 7 + [20] * 7, rel=0.05)
    again = train("predict", out=tmp_path)
    assert list(again.published("forecasts").forecast) == pytest.approx(result.forecasts["forecast"].to_pylist())
    assert set(again.published("forecast_details").kind) == {"small", "big"}
