"""The public functions. Each runs one job, and reads its tables back."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, overload

import pyarrow as pa
import pyarrow.compute as pc
import yaml

from shelfcast.errors import ShelfcastError
from shelfcast.input_types import InputTypes
from shelfcast.inputs import PathLike, Source, Table
from shelfcast.keys import key_text
from shelfcast.process import Job, finished_job
from shelfcast.results import Backtest, Explanation, Features, Forecast, Scenario, Tuning, read_tables


def forecast(sales: Source | None = None, *, out: PathLike | None = None, **options: Any) -> Forecast:
    """Trains on the sales and forecasts them, as `python -m train run` does.

        shelfcast.forecast(sales, date="day", target="units", series=["store", "item"], horizon=14)

    `sales`, and every option that names a file, takes a pandas, Polars or Arrow table, a path, or a list of them.
    An option is a flag of the command, with underscores for its dashes, or any setting.
    No file is left behind, unless `out` names a folder.
    """
    with finished_job("run", {"sales": sales, **options}, out) as job:
        return forecast_of(job)


def predict(sales: Source | None = None, *, out: PathLike, **options: Any) -> Forecast:
    """Forecasts from fresh sales with the models in `out`, as `python -m train predict` does.

    The settings, and each input that is not passed again, are those of the run that trained the models.
    """
    with finished_job("predict", {"sales": sales, **options}, out) as job:
        return forecast_of(job)


def explain(
    keys: Mapping[str, Any] | None = None,
    *,
    out: PathLike,
    period: Any = None,
    horizon: int | None = None,
    top: int | None = None,
    all: bool = False,
    **more_keys: Any,
) -> Explanation:
    """Splits the live forecasts in `out` into their parts, as `python -m train explain` does.

        shelfcast.explain(out="shop", store=3, item="milk")

    Without keys or `top`, it explains every series.
    """
    if not isinstance(keys, Mapping | None):
        raise ShelfcastError('name the series by its keys, as in explain(store=3) or explain({"store": 3}).')
    texts = {name: key_text(value) for name, value in {**(keys or {}), **more_keys}.items()}
    options = {"keys": texts, "period": period, "horizon": horizon, "top": top, "all": all or not (texts or top)}
    with finished_job("explain", options, out) as job:
        run = run_of(job)
        run["tables"] = {"explanations": only_asked(run["tables"]["explanations"], job.result["explanations"])}
        return Explanation(**run)


@overload
def whatif(plan: Table | PathLike, *, out: PathLike, **options: Any) -> Scenario: ...
@overload
def whatif(*, out: PathLike, drop: str) -> None: ...
def whatif(plan: Table | PathLike | None = None, *, out: PathLike, **options: Any) -> Scenario | None:
    """Forecasts another plan with the models in `out`, as `python -m train whatif` does.

    With `drop` in place of a plan, it removes the scenario of that name.
    """
    with finished_job("whatif", {"plan": plan, **options}, out) as job:
        if "dropped" in job.result:
            return None
        sums = {name: job.result[name] for name in ("baseline", "forecast", "difference")}
        to_plot = published(job, ["history_and_forecast", "totals"])
        return Scenario(**run_of(job), name=job.result["run"]["scenario"], **sums, _published=to_plot)


def tune(sales: Source | None = None, *, out: PathLike | None = None, **options: Any) -> Tuning:
    """Searches for better settings, and saves them in `out` for its next forecast, as `python -m train tune` does.

        shelfcast.tune(out="shop", search={"lightgbm.num_leaves": [15, 63], "lightgbm.learning_rate": "0.02..0.2"})

    Without sales, it takes the source and the settings that the folder was last built with.
    """
    with finished_job("tune", {"sales": sales, **options}, out) as job:
        tuned = yaml.safe_load(Path(job.result["tuned_settings"]).read_bytes())
        return Tuning(**run_of(job), settings=tuned["settings"], verdict=tuned["verdict"])


def backtest(sales: Source | None = None, *, out: PathLike | None = None, **options: Any) -> Backtest:
    """Scores forecasts from earlier cutoffs, as `python -m train backtest` does.

    It takes the options of `forecast`, and `folds` and `gap`.
    """
    with finished_job("backtest", {"sales": sales, **options}, out) as job:
        return Backtest(**run_of(job))


def features(sales: Source | None = None, *, out: PathLike | None = None, **options: Any) -> Features:
    """Builds the feature rows and their catalog, for a model of your own. It takes the options of `forecast`."""
    with finished_job("features", {"sales": sales, **options}, out) as job:
        tables = read_tables(job.scratch)
        return Features(tables["rows"], tables["catalog"], _types=InputTypes.of(job.result["settings"]))


def run_of(job: Job) -> dict[str, Any]:
    """What every result of a run holds."""
    run, record = job.result["run"], json.loads((job.run_folder / "run.json").read_bytes())
    types = InputTypes.of(record["settings"])
    return {"run_id": run["run_id"], "notes": run["notes"], "tables": read_tables(job.run_folder), "_types": types}


def forecast_of(job: Job) -> Forecast:
    run, report = run_of(job), job.out / "report.html"
    html = report.read_text(encoding="utf-8") if report.is_file() else None
    others = {path.stem for path in (job.out / "published").glob("*.parquet")} - set(run["tables"])
    return Forecast(**run, report=html, _published=published(job, sorted(others)))


def published(job: Job, names: Iterable[str]) -> dict[str, bytes]:
    paths = [job.out / "published" / f"{name}.parquet" for name in names]
    return {path.stem: path.read_bytes() for path in paths if path.is_file()}


def only_asked(explanations: pa.Table, asked: list[dict[str, Any]]) -> pa.Table:
    """The run's table also keeps the answers to earlier questions, for dashboards."""
    for name in ("series_key", "horizon"):
        values = pa.array({row[name] for row in asked}, explanations[name].type)
        explanations = explanations.filter(pc.is_in(explanations[name], values))
    return explanations.sort_by([("series_key", "ascending"), ("horizon", "ascending")])
