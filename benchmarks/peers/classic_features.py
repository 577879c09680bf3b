"""The 40 classic Favorita features and 16 labels at 7 weekly origins, in vectorised pandas.

The features cost little. The time goes into making series-by-day frames, so there are two ways to do that.
"""

import argparse
import json
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.peers.favorita_panel import HORIZON, TYPES, read_panel

ORIGINS = 7


def features_at(log_units: pd.DataFrame, promoted: pd.DataFrame, origin: pd.Timestamp) -> pd.DataFrame:
    """Windows that reach before the first day are cut short. Labels after the cutoff are missing."""
    known = log_units.columns.get_loc(origin) + 1
    past, past_promoted = log_units.iloc[:, :known], promoted.iloc[:, :known]
    columns = {f"mean_{days}": _row_means(past.iloc[:, -days:]) for days in (1, 3, 7, 14, 30, 60, 140)}
    for days in (14, 60, 140):
        columns[f"promo_days_{days}"] = past_promoted.iloc[:, -days:].to_numpy().sum(axis=1, dtype=np.uint8)
    for weekday in range(7):
        for weeks in (4, 20):
            same_weekday = past.iloc[:, known - 7 + weekday :: -7].iloc[:, :weeks]
            columns[f"weekday_{weekday}_mean_{weeks}"] = _row_means(same_weekday)
    for step in range(HORIZON):
        columns[f"promo_{step + 1}"] = promoted.iloc[:, known + step].to_numpy()
    labels = log_units.reindex(columns=promoted.columns[known : known + HORIZON]).astype(np.float32)
    labels.columns = [f"label_{step + 1}" for step in range(HORIZON)]
    return pd.concat([pd.DataFrame(columns, index=log_units.index), labels], axis=1)


def _row_means(window: pd.DataFrame) -> np.ndarray:
    # DataFrame.mean would look for missing values, and there are none.
    return window.to_numpy().mean(axis=1)


def unstacked(folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Log units and promotions as the published method makes them, with read_csv and unstack, in small types."""
    keys, types = ["store_nbr", "item_nbr", "date"], TYPES | {"date": "category", "onpromotion": "category"}

    def read(name: str, columns: list[str]) -> pd.DataFrame:
        # Categories parse faster than dates, and than flags that may be empty.
        return pd.read_csv(folder / name, usecols=[*keys, *columns], dtype=types).set_index(keys)

    def wide(column: pd.Series, absent: object) -> pd.DataFrame:
        frame = column.unstack(fill_value=absent)
        return frame.set_axis(pd.to_datetime(frame.columns.astype(str)), axis=1)

    sales, plans = read("train.csv", ["onpromotion", "unit_sales"]), read("test.csv", ["onpromotion"])
    log_units = wide(np.log1p(sales.unit_sales.clip(0)), 0)
    planned = wide(plans.onpromotion == "True", False).reindex(log_units.index, fill_value=False)
    promoted = pd.concat([wide(sales.onpromotion == "True", False), planned], axis=1)
    days = pd.date_range(promoted.columns.min(), promoted.columns.max())
    return log_units.reindex(columns=days[:-HORIZON], fill_value=0), promoted.reindex(columns=days, fill_value=False)


def scattered(folder: Path, cutoff: pd.Timestamp | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The same, as fast as we could make it: Arrow reads the file and NumPy fills the matrices."""
    panel = read_panel(folder, cutoff)
    index = pd.MultiIndex.from_frame(panel.keys)
    log_units = pd.DataFrame(np.log1p(panel.units, out=panel.units)[:, :-HORIZON], index, panel.days[:-HORIZON])
    return log_units, pd.DataFrame(panel.promoted, index, panel.days)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--reader", choices=["pandas", "arrow"], default="arrow")
    parser.add_argument("--cutoff", type=pd.Timestamp, help="with arrow; default: the last day of train.csv")
    parser.add_argument("--out", type=Path, help="a Parquet file to keep the table in")
    arguments = parser.parse_args()
    folder = arguments.folder
    log_units, promoted = scattered(folder, arguments.cutoff) if arguments.reader == "arrow" else unstacked(folder)
    origins = log_units.columns[::-7][:ORIGINS]
    table = pd.concat({day: features_at(log_units, promoted, day) for day in origins}, names=["origin"])
    if arguments.out:
        table.to_parquet(arguments.out)
    print(json.dumps({"series": len(log_units), "rows": len(table), "columns": table.shape[1]}))


if __name__ == "__main__":
    main()
