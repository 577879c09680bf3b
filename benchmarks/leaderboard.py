"""python -m benchmarks.leaderboard DIR [TASK ...]: fev-bench's retail tasks, through the command line.

DIR has a folder for each task. Its data.parquet has the columns id, timestamp and target, sorted by the first two, and
any others. Its task.json has fev-bench's horizon, num_windows, window_step_size, seasonality and freq, and lists the
other columns as known, past or static.
"""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd

from benchmarks.measure import measure

LEVELS = [round(0.1 * n, 1) for n in range(1, 10)]
FLAG_OF = {"Open": "--open", "Promo": "--promo", "price": "--price", "sell_price": "--price", "DayOfWeek": None}
Task = dict[str, Any]


def window(data: pd.DataFrame, task: Task, number: int) -> pd.DataFrame:
    """The rows up to a window's end, with their `horizon`. It is counted from each series' own last row."""
    left_out = (task["num_windows"] - 1 - number) * task["window_step_size"]
    rows = data.assign(horizon=task["horizon"] + left_out - data.groupby("id").cumcount(ascending=False))
    rows = rows[rows.horizon <= task["horizon"]]
    return rows[rows.groupby("id").horizon.transform("min") <= 0]


def forecasts(rows: pd.DataFrame, task: Task, folder: Path) -> tuple[pd.DataFrame, float]:
    """Default settings: the flags say only what the columns are. Series that end early move to the common cutoff."""
    cutoff = rows.timestamp[rows.horizon == 0].mode()[0]
    past = pd.date_range(end=cutoff, periods=1 - rows.horizon.min(), freq=task["freq"])
    calendar = past.append(pd.date_range(cutoff, periods=task["horizon"] + 1, freq=task["freq"])[1:])
    sales = rows.assign(timestamp=calendar[rows.horizon + len(past) - 1])
    sales[["target", *task["past"]]] = sales[["target", *task["past"]]].where(rows.horizon <= 0)
    sales[["id", "timestamp", "target", *task["known"], *task["past"], *task["static"]]].to_parquet(
        folder / "sales.parquet"
    )

    columns = [(FLAG_OF.get(name, "--known"), name) for name in task["known"]]
    columns += [("--attributes", name) for name in task["static"]] + [
        ("--series-drivers", name) for name in task["past"]
    ]
    done = measure(
        [
            *(sys.executable, "-m", "train", "run", "--sales", "sales.parquet", "--date", "timestamp"),
            *("--target", "target", "--series", "id", "--horizon", str(task["horizon"])),
            *("--cutoff", f"{cutoff:%F}", "--last-period", "complete", "--set", f"quantiles={LEVELS}"),
            *(part for flag, name in columns if flag for part in (flag, name)),
        ],
        folder,
    )
    return pd.read_parquet(folder / "published" / "forecasts.parquet"), done.seconds


def scores(rows: pd.DataFrame, published: pd.DataFrame, task: Task) -> dict[str, float]:
    """The loss is twice the mean pinball loss, over the series' own mean change from one season to the next."""
    rows = rows.assign(id=rows.id.astype(str))
    past = rows[rows.horizon <= 0]
    scale = past.groupby("id").target.diff(task["seasonality"]).abs().groupby(past.id).mean()
    both = rows.loc[rows.horizon > 0, ["id", "horizon", "target"]].dropna().merge(published, how="left")
    errors = {level: both.target - both[f"p{level * 100:.0f}"].fillna(0) for level in LEVELS}
    pinball = sum(np.maximum(level * error, (level - 1) * error) for level, error in errors.items()) / len(LEVELS)
    return {
        "loss": float((2 * pinball / both.id.map(scale.where(scale > 0))).mean()),
        "coverage": float(((errors[0.1] >= 0) & (errors[0.9] <= 0)).mean()),
        "bias": float(both.forecast.sum() / both.target.sum() - 1),
    }


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("tasks", nargs=-1)
@click.option("--window", "numbers", type=int, multiple=True, help="Only this window, counted from 0.")
def main(folder: Path, tasks: tuple[str, ...], numbers: tuple[int, ...]) -> None:
    """Prints one JSON line for each task, with the means over its windows."""
    for name in tasks or sorted(path.parent.name for path in folder.glob("*/task.json")):
        task, data = (
            json.loads((folder / name / "task.json").read_text()),
            pd.read_parquet(folder / name / "data.parquet"),
        )
        results = []
        for number in numbers or range(task["num_windows"]):
            rows = window(data, task, number)
            with tempfile.TemporaryDirectory() as out:
                published, seconds = forecasts(rows, task, Path(out))
            results.append(scores(rows, published, task) | {"seconds": seconds})
        click.echo(json.dumps({"task": name} | pd.DataFrame(results).mean().round(4).to_dict()))


if __name__ == "__main__":
    main()
