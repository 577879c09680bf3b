"""mlforecast on a folder in Favorita's layout: prints the scores of the 16 days after a cutoff as JSON."""

import argparse
import json
import time
from pathlib import Path

import numpy as np
import pandas as pd
from mlforecast.utils import PredictionIntervals

from benchmarks.peers.favorita_panel import HORIZON, Panel, read_panel
from benchmarks.peers.forecaster import DATE_FEATURES, MODEL, make_forecaster

QUANTILE_COLUMNS = {0.1: f"{MODEL}-lo-80", 0.5: MODEL, 0.9: f"{MODEL}-hi-80"}


def forecast(
    panel: Panel, attributes: pd.DataFrame, direct: bool, on_logs: bool, windows: int | None
) -> dict[str, np.ndarray]:
    """Each of mlforecast's output columns as a series-by-horizon matrix of units, none below 0."""
    series, days = panel.units.shape
    rows = pd.DataFrame(
        {
            "unique_id": np.arange(series, dtype=np.int32).repeat(days),
            "ds": np.tile(panel.days, series),
            "y": (np.log1p(panel.units) if on_logs else panel.units).ravel(),
            "promoted": panel.promoted.ravel().astype(np.float32),
            **{name: pd.factorize(attributes[name])[0].astype(np.int16).repeat(days) for name in attributes},
        }
    )
    if direct:
        for name in DATE_FEATURES["day"]:
            rows[name] = np.tile(getattr(panel.days, name).to_numpy(np.uint8), series)
    ahead = rows.ds >= panel.days[-HORIZON]
    past, plans = rows[~ahead], rows[ahead].drop(columns=["y", *attributes])
    del rows
    forecaster = make_forecaster("day", direct).fit(
        past,
        static_features=list(attributes),
        dropna=False,
        max_horizon=HORIZON if direct else None,
        prediction_intervals=PredictionIntervals(windows, HORIZON) if windows else None,
    )
    output = forecaster.predict(HORIZON, X_df=plans, level=[80] if windows else None)
    output = output.set_index(["unique_id", "ds"]).sort_index().clip(lower=0)
    if on_logs:
        output = np.expm1(output)
    return {name: output[name].to_numpy().reshape(series, HORIZON) for name in output}


def nwrmsle(actual: np.ndarray, predicted: np.ndarray, perishable: np.ndarray) -> float:
    squared = np.square(np.log1p(predicted) - np.log1p(actual))
    return float(np.sqrt(np.average(squared.mean(axis=1), weights=np.where(perishable, 1.25, 1))))


def interval_scores(actual: np.ndarray, columns: dict[str, np.ndarray]) -> dict[str, float]:
    """Unweighted, in units. The point forecast stands for the median, and the bounds count as inside."""
    errors = {quantile: actual - columns[name] for quantile, name in QUANTILE_COLUMNS.items()}
    losses = [np.maximum(quantile * error, (quantile - 1) * error) for quantile, error in errors.items()]
    covered = (errors[0.1] >= 0) & (errors[0.9] <= 0)
    return {"pinball": float(np.mean(losses)), "coverage": float(covered.mean())}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cutoff", type=pd.Timestamp, required=True)
    parser.add_argument("--strategy", choices=["recursive", "direct"], default="recursive")
    parser.add_argument("--target", choices=["log1p", "units"], default="log1p")
    parser.add_argument("--history-days", type=int, help="train on this many days; default: all")
    parser.add_argument("--conformal-windows", type=int, help="add 80%% intervals from 2 or more windows")
    arguments = parser.parse_args()
    start = time.perf_counter()
    panel = read_panel(arguments.folder, arguments.cutoff, arguments.history_days)
    if not panel.has_actuals:
        parser.error(f"train.csv must run {HORIZON} days past the cutoff, or there is nothing to score.")
    attributes = panel.keys.merge(pd.read_csv(arguments.folder / "items.csv"), how="left")
    direct, on_logs = arguments.strategy == "direct", arguments.target == "log1p"
    columns = forecast(panel, attributes, direct, on_logs, arguments.conformal_windows)
    actual = panel.units[:, -HORIZON:]
    scores = {"nwrmsle": nwrmsle(actual, columns[MODEL], attributes.perishable.to_numpy())}
    if arguments.conformal_windows:
        scores |= interval_scores(actual, columns)
    print(json.dumps({"series": len(actual), **scores, "seconds": round(time.perf_counter() - start, 1)}))


if __name__ == "__main__":
    main()
