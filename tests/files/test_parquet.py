"""Parquet as pandas, Spark and Hive write it."""

from datetime import date, datetime
from decimal import Decimal
from uuid import UUID

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from train.errors import ShelfcastError
from train.files.pandas_periods import first_moment


def write(path, columns, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(pa.table({"date": [date(2024, 1, 1)], "units": [1]} | columns), path, **options)
    return str(path)


@pytest.mark.parametrize("freq", ["D", "B", "h", "W", "W-WED", "W-SAT", "M", "Q", "Q-MAR", "Q-JAN", "Y-JUN"])
def test_a_pandas_period_begins_where_pandas_says(freq):
    period = pd.Period("2025-01-01", "D" if freq == "B" else freq)
    ordinal = len(pd.bdate_range("1970-01-01", "2024-12-31")) if freq == "B" else period.ordinal
    assert pd.Timestamp(first_moment(freq, ordinal)) == period.start_time


def test_a_column_of_pandas_periods(shop):
    frame = pd.DataFrame({"date": pd.period_range("2025-01", periods=2, freq="M"), "item": "a", "units": 1})
    frame.to_parquet(path := shop.folder / "sales.parquet")
    assert [day for day, *_ in shop.read(sales=str(path))] == [date(2025, 1, 1), date(2025, 2, 1)]


def test_int96_stamps_are_in_utc_and_odd_keys_are_plain_text(shop):
    code = UUID(int=2**127 + 5)
    columns = {
        "date": [datetime(2024, 1, 1, 23, 30)],
        "shop": pa.array([Decimal(0)], pa.decimal128(38, 10)),
        "item": [Decimal("120.00")],
        "code": pa.array([code.bytes], pa.uuid()),
    }
    path = write(shop.folder / "sales.parquet", columns, use_deprecated_int96_timestamps=True)
    rows = shop.read(sales=path, series=["shop", "item", "code"], timezone="Europe/Berlin")
    assert rows == [(date(2024, 1, 2), 1, "0", "120", str(code))]


def test_a_partitioned_folder_whose_name_looks_like_a_pattern(shop):
    lake = shop.folder / "lake[1]"
    for folder in ["item=a", "item=__HIVE_DEFAULT_PARTITION__", "_temporary/0/item=a", "../lake1/item=b"]:
        write(lake / folder / "part.parquet", {})
    shop.imported = shop.folder / "out[*?]"
    for source in (lake, lake / "**" / "*.parquet"):
        assert [item for *_, item in shop.read(sales=str(source))] == ["(blank)", "a"]
    (lake / "_delta_log").mkdir()
    with pytest.raises(ShelfcastError, match="a Delta table"):
        shop.read(sales=str(lake))
