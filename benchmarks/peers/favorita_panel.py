"""Favorita's sparse rows as series-by-day matrices."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.csv

HORIZON = 16
ITEM_RANGE = 10_000_000
TYPES = {
    "date": "date32",
    "store_nbr": "int16",
    "item_nbr": "int32",
    "onpromotion": "bool",
    "unit_sales": "float32",
}


@dataclass
class Panel:
    """Days run to the horizon's end. Returns and days without a row are 0."""

    keys: pd.DataFrame
    days: pd.DatetimeIndex
    units: np.ndarray
    promoted: np.ndarray
    has_actuals: bool


def read_panel(folder: Path, cutoff: pd.Timestamp | None, history_days: int | None = None) -> Panel:
    """Every series with a row in those days. The cutoff is train.csv's last day unless one is given."""
    series, day, promoted, units = _read_rows(folder / "train.csv", list(TYPES))
    last_known = int(day.max())
    end = HORIZON + (last_known if cutoff is None else (cutoff - pd.Timestamp(0)).days)
    start = int(day.min())
    if history_days:
        start = max(start, end - HORIZON - history_days + 1)
    if start > day.min() or end < last_known:
        kept = (day >= start) & (day <= end)
        series, day, promoted, units = series[kept], day[kept], promoted[kept], units[kept]
    row, codes = pd.factorize(series, sort=True)
    day = day - start
    shape = (len(codes), end - start + 1)
    # Column order, because rows arrive day by day and features slice by day.
    unit_matrix, promo_matrix = np.zeros(shape, np.float32, order="F"), np.zeros(shape, bool, order="F")
    unit_matrix[row, day], promo_matrix[row, day] = units.clip(0), promoted
    if end > last_known:
        series, day, promoted = _read_rows(folder / "test.csv", list(TYPES)[:-1])
        row = pd.Index(codes).get_indexer(series)
        planned = promoted & (row >= 0) & (day <= end)
        promo_matrix[row[planned], day[planned] - start] = True
    keys = pd.DataFrame({"store_nbr": codes // ITEM_RANGE, "item_nbr": codes % ITEM_RANGE})
    days = pd.date_range(pd.Timestamp(start, unit="D"), periods=shape[1])
    return Panel(keys, days, unit_matrix, promo_matrix, has_actuals=end <= last_known)


def _read_rows(path: Path, columns: list[str]) -> list[np.ndarray]:
    """Each row's series code, day number, promotion flag and any further columns."""
    # Through pandas, the same reader would parse into 64-bit types first.
    options = pyarrow.csv.ConvertOptions(include_columns=columns, column_types=TYPES)
    rows = pyarrow.csv.read_csv(path, convert_options=options)
    series = rows["store_nbr"].to_numpy().astype(np.int64) * ITEM_RANGE + rows["item_nbr"].to_numpy()
    others = [rows["date"].cast("int32"), rows["onpromotion"].fill_null(False), *rows.columns[4:]]
    return [series, *(column.to_numpy() for column in others)]
