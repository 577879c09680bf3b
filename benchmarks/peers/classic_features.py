"""The 40 classic Favorita features and 16 labels at 7 weekly origins, in vectorised pandas."""

import argparse
import json
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.peers.favorita_panel import HORIZON, read_panel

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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cutoff", type=pd.Timestamp, help="default: the last day of train.csv")
    parser.add_argument("--out", type=Path, help="a Parquet file to keep the table in")
    arguments = parser.parse_args()
    panel = read_panel(arguments.folder, arguments.cutoff)
    index, history = pd.MultiIndex.from_frame(panel.keys), panel.days[:-HORIZON]
    log_units = pd.DataFrame(np.log1p(panel.units, out=panel.units)[:, :-HORIZON], index, history)
    promoted = pd.DataFrame(panel.promoted, index, panel.days)
    origins = history[::-7][:ORIGINS]
    table = pd.concat({day: features_at(log_units, promoted, day) for day in origins}, names=["origin"])
    if arguments.out:
        table.to_parquet(arguments.out)
    print(json.dumps({"series": len(index), "rows": len(table), "columns": table.shape[1]}))


if __name__ == "__main__":
    main()
