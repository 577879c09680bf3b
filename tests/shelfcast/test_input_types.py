"""Keys and dates go through the real import, and must come back as they were."""

import pickle
from datetime import date, timedelta, timezone
from decimal import Decimal
from uuid import UUID

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from shelfcast.input_types import InputTypes
from shelfcast.inputs import plain
from train.errors import ShelfcastError
from train.intake.sources import import_sources

DAYS = pd.date_range("2024-03-25", periods=10)
MONTHS = pd.date_range("2023-01-01", periods=12, freq="MS")


def imported(sales, folder, **settings):
    """The sales as a run would publish them, and the types that a later process finds on disk."""
    settings = {"sales": plain("sales", sales, folder), "series": ["key"], "date": "date"} | settings
    settings |= import_sources(settings, folder / "imported").settings | {"import_dir": folder / "imported"}
    rows = pq.read_table(folder / "imported" / "sales.parquet").sort_by("units")
    table = rows.rename_columns({"date": "period"}).append_column("series_key", rows["key"])
    return table, pickle.loads(pickle.dumps(InputTypes.of(settings)))


def with_keys(keys):
    keys = pd.Series(keys)
    rows = np.tile(np.arange(len(keys)), len(DAYS))
    return pd.DataFrame({"date": DAYS.repeat(len(keys)), "key": keys.take(rows).reset_index(drop=True)}).assign(
        units=range(1, len(rows) + 1)
    )


KEYS = {
    "int8": np.array([-1, 7], "int8"),
    "uint64": np.array([2**64 - 1, 7], "uint64"),
    "nullable": pd.array([2**62 + 1, None], "Int64"),
    "float with a gap": [12.0, np.nan],
    "leading zeros": ["007", "7", None],
    "objects": pd.Series([" padded ", "cafe\u0301", '="007"', ""], dtype=object),
    "string": pd.array(["1.0", "2.0", None], "string[python]"),
    "boolean": pd.array([True, False, None], "boolean"),
    "ordered": pd.Categorical(["S", "L", None], ["S", "M", "L"], ordered=True),
    "categories of numbers": pd.Categorical([30, 10], [30, 20, 10]),
    "bins": pd.cut([1, 7], [0, 2.5, 5, 10]),
    "mixed": pd.Series([7, "7b"], dtype=object),
    "arrow": pd.array([1, None], "int16[pyarrow]"),
    "stamps": pd.to_datetime(["2020-01-01", "2021-01-01"]).as_unit("s"),
    "periods": pd.period_range("2020-01", periods=2, freq="M"),
    "decimals": [Decimal("1.50"), Decimal("2.00")],
    "uuids": [UUID(int=2**100), UUID(int=2**101)],
}


@pytest.mark.parametrize("kind", KEYS)
def test_a_pandas_key_comes_back_as_it_was(kind, tmp_path):
    sales = with_keys(KEYS[kind])
    table, types = imported(sales, tmp_path)
    pd.testing.assert_series_equal(types.to_pandas(table)["key"], sales["key"])
    assert types.to_pandas(table[:0])["key"].dtype == sales["key"].dtype


@pytest.mark.parametrize("dtype", [pl.UInt8, pl.Int128, pl.String, pl.Categorical, pl.Enum(["9", "7", "3"])], ids=str)
def test_a_polars_key_comes_back_as_it_was(dtype, tmp_path):
    sales = pl.from_pandas(with_keys(["3", "9", None])).cast({"key": dtype, "date": pl.Date})
    table, types = imported(sales, tmp_path)
    assert types.to_polars(table).select("key", date="period").schema == sales.select("key", "date").schema
    assert types.to_polars(table).select("key", "period").rows() == sales.select("key", "date").rows()


DATES = {
    "seconds": DAYS.as_unit("s"),
    "nanoseconds at noon": DAYS.as_unit("ns") + pd.Timedelta(hours=12),
    "into summer time": DAYS.tz_localize("Europe/Berlin"),
    "a skipped midnight": pd.date_range("2024-09-03", periods=10).tz_localize(
        "America/Santiago", nonexistent="shift_forward"
    ),
    "a fixed offset": DAYS.tz_localize(timezone(timedelta(hours=-5))),
    "dates": DAYS.date,
    "weeks": pd.period_range("2024-01-01", periods=10, freq="W-SAT"),
    "months": MONTHS.to_period("M"),
    "quarters": pd.period_range("2021Q1", periods=10, freq="Q-MAR"),
    "text": DAYS.strftime("%Y-%m-%d"),
    "day first": DAYS.strftime("%d/%m/%Y"),
    "numbers": DAYS.strftime("%Y%m%d").astype("int32"),
}


@pytest.mark.parametrize("kind", DATES)
def test_dates_come_back_as_they_were(kind, tmp_path):
    sales = pd.DataFrame({"date": DATES[kind], "key": "a", "units": range(1, len(DATES[kind]) + 1)})
    table, types = imported(sales, tmp_path)
    pd.testing.assert_series_equal(types.to_pandas(table)["period"], sales["date"], check_names=False)


@pytest.mark.parametrize(
    ("dates", "settings", "label", "expected"),
    [
        (MONTHS + pd.offsets.MonthEnd(), {}, date(2024, 2, 1), pd.Timestamp("2024-02-29")),
        (MONTHS + pd.Timedelta(days=14), {}, date(2024, 2, 1), pd.Timestamp("2024-02-15")),
        (pd.date_range("2022", periods=8, freq="QE"), {}, date(2024, 1, 1), pd.Timestamp("2024-03-31")),
        (MONTHS.strftime("%Y-%m"), {}, date(2024, 2, 1), "2024-02"),
        (
            DAYS.tz_localize("Europe/Berlin").tz_convert("UTC"),
            {"timezone": "Europe/Berlin"},
            date(2024, 7, 1),
            pd.Timestamp("2024-06-30 22:00Z"),
        ),
        (np.arange(1, 11, dtype="int8"), {"grain": "number"}, 11, np.int8(11)),
        (np.arange(118, 128, dtype="int8"), {"grain": "number"}, 128, np.int64(128)),
    ],
)
def test_a_coming_period_is_named_as_the_sales_will_name_it(dates, settings, label, expected, tmp_path):
    _, types = imported(pd.DataFrame({"date": dates, "key": "a", "units": 5}), tmp_path, **settings)
    found = types.to_pandas(pa.table({"target_period": [label], "stockout_period": pa.array([label, None])[1:]}))
    assert found["target_period"][0] == expected and type(found["target_period"][0]) is type(expected)
    assert found["stockout_period"].isna().all()


def test_a_series_that_the_sales_lack_keeps_its_key(tmp_path):
    table = pa.table({"key": ["2", "99"], "series_key": ["2", "99"]})
    _, types = imported(with_keys(pd.Categorical([1, 2])), tmp_path)
    assert list(types.to_pandas(table)["key"]) == [2, 99]
    assert list(types.to_pandas(table.set_column(0, "key", [["2", "new"]]))["key"]) == ["2", "new"]
    _, types = imported(pl.from_pandas(with_keys(["1", "2"])).cast({"key": pl.Enum(["1", "2"])}), tmp_path)
    assert types.to_polars(table)["key"].to_list() == ["2", "99"]


def test_a_parquet_file_has_types_too_and_a_csv_file_has_none(tmp_path):
    sales = with_keys(pd.array([1, None], "Int16")).assign(date=lambda rows: rows["date"].dt.to_period("D"))
    sales.to_parquet(tmp_path / "sales.parquet"), sales.to_csv(tmp_path / "sales.csv", index=False)
    table, types = imported(tmp_path / "sales.parquet", tmp_path)
    found = types.to_pandas(table).rename(columns={"period": "date"})
    pd.testing.assert_frame_equal(found[list(sales)], sales.astype({"units": float}))
    table, types = imported(tmp_path / "sales.csv", tmp_path)
    assert types.to_pandas(table).loc[0, ["key", "period"]].tolist() == ["1", DAYS[0]]


def with_odd_columns(library):
    sales = with_keys([1, 2])
    if library == "pandas":
        odd = {
            "bins": pd.cut(sales.units, 3),
            "thing": object(),
            "wave": 1j,
            "broken": pd.Series(["\ud800"] * 20, dtype=object),
        }
        return sales.assign(odd=[{}] * 20, sparse=pd.arrays.SparseArray(sales.units), **odd)
    if library == "polars":
        return pl.from_pandas(sales).with_columns(odd=[1, 2], thing=pl.Series([object()] * 20, dtype=pl.Object))
    return pa.table(sales).append_column("odd", pa.array([(1, 2, 3)] * 20, pa.month_day_nano_interval()))


@pytest.mark.parametrize("library", ["pandas", "polars", "arrow"])
def test_an_odd_column_matters_only_if_it_is_used(library, tmp_path):
    table, _ = imported(with_odd_columns(library), tmp_path)
    assert table["units"].to_pylist() == list(range(1, 21))
    with pytest.raises(ShelfcastError, match='column "odd"'):
        imported(with_odd_columns(library), tmp_path, attributes=["odd"])
