"""The functions of `import shelfcast`."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from filelock import FileLock

import shelfcast
from running import train
from shelfcast.inputs import plain
from train.cli import explain, run, tune, whatif
from train.cli.for_python import arguments_for
from train.errors import ShelfcastError

DAYS = pd.date_range("2024-01-01", periods=90)
SALES = pd.DataFrame({"date": DAYS.repeat(2), "item": ["a", "b"] * 90, "units": [10, 20] * 90})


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
    [(_, settings, *_, publish_anyway)] = calls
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


def test_a_commands_arguments_come_last_and_its_unknown_options_are_named():
    options = {"keys": {"-a": "1=2"}, "top": 3, "all": False}
    assert arguments_for(explain.command, options) == ["--top=3", "--", "-a=1=2"]
    assert arguments_for(tune.command, {"search": {"a": [1, 2], "b": "1..2"}}) == [
        "--search=a=[1, 2]",
        "--search=b=1..2",
    ]
    with pytest.raises(ShelfcastError, match=r'whatif has no option "nmae". Choose from: .*name'):
        arguments_for(whatif.command, {"plan": "plan.csv", "nmae": "sale"})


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
