"""Recursive mlforecast on a long sales file: prints RMSE, WAPE and bias, pooled and by cutoff, as JSON.

Missing rows are zeros from a series' first sale on, a negative total counts as 0, and a series with no sale
by a cutoff is left out of it. Weeks start on Monday. A cutoff is any date in the last known period.
"""

import argparse
import json
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.peers.forecaster import FREQUENCIES, MODEL, make_forecaster


def period_start(dates: pd.Series, grain: str) -> pd.Series:
    return pd.to_datetime(dates).dt.to_period(grain[0].upper()).dt.start_time


def read_demand(path: Path, date: str, target: str, keys: list[str], grain: str) -> pd.DataFrame:
    """A row for each series and period, from its first sale to the file's last period."""
    if path.suffix == ".parquet":
        sales = pd.read_parquet(path, columns=[date, target, *keys])
    else:
        sales = pd.read_csv(path, usecols=[date, target, *keys], dtype=dict.fromkeys(keys, str))
    sales = sales.assign(ds=period_start(sales[date], grain))
    periods = pd.date_range(sales.ds.min(), sales.ds.max(), freq=FREQUENCIES[grain])
    totals = sales.groupby([*keys, "ds"], observed=True, dropna=False)[target].sum().clip(lower=0)
    wide = totals.unstack(fill_value=0).reindex(columns=periods, fill_value=0)
    units = wide.to_numpy(float)
    series, period = np.nonzero(units.cumsum(axis=1) > 0)
    codes = {f"key_{n}": pd.factorize(wide.index.get_level_values(n))[0][series] for n in range(len(keys))}
    return pd.DataFrame({"unique_id": series, "ds": periods[period], "y": units[series, period], **codes})


def backtest(demand: pd.DataFrame, cutoff: pd.Timestamp, options: argparse.Namespace) -> pd.DataFrame:
    known = demand.ds <= cutoff
    if options.days:
        known &= demand.ds > cutoff - pd.Timedelta(days=options.days)
    forecaster = make_forecaster(options.grain, objective=options.objective, trees=options.trees)
    forecaster.fit(demand[known], dropna=False)
    return forecaster.predict(options.horizon).merge(demand[["unique_id", "ds", "y"]], how="left")


def scores(rows: pd.DataFrame) -> dict[str, float]:
    error = rows[MODEL].clip(lower=0) - rows.y
    return {
        "rows": len(rows),
        "rmse": float(np.sqrt(np.square(error).mean())),
        "wape": float(error.abs().sum() / rows.y.sum()),
        "bias": float(error.sum() / rows.y.sum()),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sales", type=Path, help="CSV or Parquet, with ISO dates")
    parser.add_argument("--date", required=True)
    parser.add_argument("--target", required=True)
    parser.add_argument("--series", required=True, help="COL[,COL...]")
    parser.add_argument("--grain", choices=list(FREQUENCIES), default="day")
    parser.add_argument("--horizon", type=int, required=True)
    parser.add_argument("--cutoffs", required=True, help="DATE[,DATE...]")
    parser.add_argument("--objective", choices=["regression", "tweedie", "poisson"], default="regression")
    parser.add_argument("--trees", type=int, default=300)
    parser.add_argument("--days", type=int, help="Learn from only this many days before a cutoff.")
    arguments = parser.parse_args()
    grain = arguments.grain
    demand = read_demand(arguments.sales, arguments.date, arguments.target, arguments.series.split(","), grain)
    folds = {}
    for cutoff in period_start(pd.Series(arguments.cutoffs.split(",")), grain):
        if demand.ds[demand.ds > cutoff].nunique() < arguments.horizon or cutoff < demand.ds.min():
            parser.error(f"cutoff {cutoff.date()} needs sales before it and a whole horizon after it.")
        folds[str(cutoff.date())] = backtest(demand, cutoff, arguments)
    by_cutoff = {cutoff: scores(rows) for cutoff, rows in folds.items()}
    print(json.dumps({**scores(pd.concat(folds.values())), "cutoffs": by_cutoff}))


if __name__ == "__main__":
    main()
