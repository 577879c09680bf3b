"""The public functions. Each runs one job, and reads its tables back."""

from typing import Any

from shelfcast.inputs import PathLike, Source
from shelfcast.process import finished_job
from shelfcast.results import Backtest, Features, Forecast, read_tables


def forecast(sales: Source | None = None, *, out: PathLike | None = None, **options: Any) -> Forecast:
    """Trains on the sales and forecasts them, as `python -m train run` does.

        shelfcast.forecast(sales, date="day", target="units", series=["store", "item"], horizon=14)

    `sales`, and every option that names a file, takes a pandas, Polars or Arrow table, a path, or a list of them.
    An option is a flag of the command, with underscores for its dashes, or any setting.
    No file is left behind, unless `out` names a folder.
    """
    with finished_job("run", {"sales": sales, **options}, out) as job:
        run, report = job.result["run"], job.out / "report.html"
        html = report.read_text(encoding="utf-8") if report.is_file() else None
        return Forecast(run["run_id"], run["notes"], read_tables(job.out / "runs" / run["run_id"]), html)


def backtest(sales: Source | None = None, *, out: PathLike | None = None, **options: Any) -> Backtest:
    """Scores forecasts from earlier cutoffs, as `python -m train backtest` does.

    It takes the options of `forecast`, and `folds` and `gap`.
    """
    with finished_job("backtest", {"sales": sales, **options}, out) as job:
        run = job.result["run"]
        return Backtest(run["run_id"], run["notes"], read_tables(job.out / "runs" / run["run_id"]))


def features(sales: Source | None = None, *, out: PathLike | None = None, **options: Any) -> Features:
    """Builds the feature rows and their catalog, for a model of your own. It takes the options of `forecast`."""
    with finished_job("features", {"sales": sales, **options}, out) as job:
        tables = read_tables(job.scratch)
        return Features(tables["rows"], tables["catalog"])
