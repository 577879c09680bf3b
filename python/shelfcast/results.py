"""What the functions return. All of it is in memory, so it outlives the job's folder."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from shelfcast.chart import forecast_figure
from shelfcast.errors import ShelfcastError
from shelfcast.input_types import InputTypes


def read_tables(folder: Path) -> dict[str, pa.Table]:
    tables = {}
    for path in sorted(folder.glob("*.parquet")):
        with pq.ParquetFile(path) as file:
            tables[path.stem] = file.read()
    return tables


def counted(count: int, noun: str) -> str:
    """`train.plurals` has this too, but in the caller's process `train` may be a module of the user's."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def extent(forecasts: pa.Table) -> str:
    periods = pc.min_max(forecasts["target_period"])
    return f"{pc.count_distinct(forecasts['series_key']).as_py():,} series, {periods['min']} to {periods['max']}"


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    _types: InputTypes = field(default_factory=InputTypes, compare=False)

    def to_pandas(self, table: str | None = None) -> Any:
        """A table, by default the main one, whose keys and dates have the types that the sales came in."""
        return self._types.to_pandas(self._table(table))

    def to_polars(self, table: str | None = None) -> Any:
        """The same as `to_pandas`, in Polars."""
        return self._types.to_polars(self._table(table))

    @property
    def table_names(self) -> list[str]:
        """What `to_pandas` and `to_polars` take."""
        return list(self._tables())

    def _tables(self) -> Mapping[str, pa.Table | bytes]:
        """The main one comes first. Bytes are a Parquet file."""
        raise NotImplementedError

    def _table(self, name: str | None) -> pa.Table:
        tables = self._tables()
        found = tables.get(name or next(iter(tables)))
        if found is None:
            raise ShelfcastError(f'this result has no table "{name}". Choose from: {", ".join(tables)}.')
        return pq.ParquetFile(pa.BufferReader(found)).read() if isinstance(found, bytes) else found


@dataclass(frozen=True, repr=False)
class RunResult(Result):
    run_id: str
    notes: list[str]
    """The run's warnings and remarks."""
    tables: dict[str, pa.Table]
    """Every table that the run wrote, by name."""
    _published: dict[str, bytes] = field(default_factory=dict, kw_only=True, compare=False)
    """The other published tables. They stay compressed until they are asked for, because the history is large."""

    def _short_names(self) -> dict[str, str]:
        """The tables that are also attributes of the result, with the main one first."""
        return {}

    def _tables(self) -> Mapping[str, pa.Table | bytes]:
        tables = {**self.tables, **self._published}
        return {short: tables[name] for short, name in self._short_names().items() if name in tables} | {
            name: table for name, table in tables.items() if name not in self._short_names()
        }

    def _summary(self) -> str:
        return counted(len(self.tables), "table")

    def __repr__(self) -> str:
        notes = f", {counted(len(self.notes), 'note')}" if self.notes else ""
        return f"{type(self).__name__}({self._summary()}{notes}, run {self.run_id})"


@dataclass(frozen=True, repr=False)
class Forecast(RunResult):
    report: str | None
    """The report as one HTML page, or None if it could not be drawn."""

    @property
    def forecasts(self) -> pa.Table:
        """One row for each series and horizon."""
        return self.tables["forecasts"]

    @property
    def orders(self) -> pa.Table | None:
        """One row for each series, if costs or a service level are set."""
        return self.tables.get("orders")

    @property
    def stock_projection(self) -> pa.Table | None:
        """The expected stock of each series in each period, if there are orders."""
        return self.tables.get("stock_projection")

    @property
    def totals(self) -> pa.Table:
        """The sums of the whole shop and of each group, with their own ranges."""
        return self.tables["totals"]

    @property
    def overrides(self) -> pa.Table:
        """One row for each override that has not passed, with the units that it set."""
        return self.tables["applied_overrides"]

    @property
    def scores(self) -> pa.Table:
        """The errors on the holdout of the run that trained the models."""
        return self._table("scores")

    def plot(self, keys: Mapping[str, Any] | None = None, /, **more_keys: Any) -> Any:
        """A Plotly figure of the series or group with these keys or attributes, or else of the whole shop."""
        return forecast_figure(self._table("history_and_forecast"), self.totals, {**(keys or {}), **more_keys})

    def _short_names(self) -> dict[str, str]:
        return {"forecasts": "forecasts", "overrides": "applied_overrides", "scores": "holdout_scores"}

    def _summary(self) -> str:
        summary = f"{extent(self.forecasts)}, {pc.sum(self.forecasts['forecast']).as_py():,.0f} units"
        if self.orders is None:
            return summary
        return f"{summary}, {pc.sum(self.orders['order_quantity'], min_count=0).as_py():,.0f} to order"

    def _repr_html_(self) -> str | None:
        if self.report is None:
            return None
        # A frame keeps the report's styles and scripts apart from the notebook's.
        style = "width: 100%; height: 800px; border: 0"
        return f'<iframe title="Shelfcast report" style="{style}" srcdoc="{escape(self.report)}"></iframe>'


@dataclass(frozen=True, repr=False)
class Backtest(RunResult):
    @property
    def scores(self) -> pa.Table:
        """The errors of each fold, model and slice."""
        return self.tables["backtest_scores"]

    @property
    def forecasts(self) -> pa.Table:
        """Each fold's forecasts, beside the actual sales."""
        return self.tables["backtest_forecasts"]

    @property
    def replay(self) -> pa.Table | None:
        """How the orders fared beside a plain rule, if a setting such as `lead_time` is set."""
        return self.tables.get("backtest_replay")

    def _short_names(self) -> dict[str, str]:
        return {name: f"backtest_{name}" for name in ("forecasts", "scores", "totals", "replay")}

    def _summary(self) -> str:
        return f"{counted(pc.count_distinct(self.forecasts['origin']).as_py(), 'fold')}, {extent(self.forecasts)}"


@dataclass(frozen=True, repr=False)
class Explanation(RunResult):
    @property
    def explanations(self) -> pa.Table:
        """One row for each series, horizon and part. The parts' contributions add up to the forecast."""
        return self.tables["explanations"]

    def _summary(self) -> str:
        return f"{extent(self.explanations)}, {counted(pc.count_distinct(self.explanations['part']).as_py(), 'part')}"


@dataclass(frozen=True, repr=False)
class Scenario(RunResult):
    name: str
    baseline: float
    """The units of all series and periods on the plan in force."""
    forecast: float
    """The same on this plan."""
    difference: float

    @property
    def scenarios(self) -> pa.Table:
        """One row for each series and horizon, with the `baseline`, the `forecast` and their `difference`."""
        return self.tables["scenarios"]

    def plot(self, keys: Mapping[str, Any] | None = None, /, **more_keys: Any) -> Any:
        """The live forecast's figure, with a line for this plan."""
        history, totals = self._table("history_and_forecast"), self._table("totals")
        return forecast_figure(history, totals, {**(keys or {}), **more_keys}, self.scenarios)

    def _summary(self) -> str:
        return f'"{self.name}", {self.forecast:,.0f} units against {self.baseline:,.0f}'


@dataclass(frozen=True, repr=False)
class Tuning(RunResult):
    settings: dict[str, Any]
    """What later runs in the folder use. It is empty if nothing beat the defaults."""
    verdict: str

    @property
    def scores(self) -> pa.Table:
        """Those of the default and of the tuned settings, on the search's folds and on an unseen one."""
        return self.tables["tuning_result"]

    @property
    def trials(self) -> pa.Table:
        """One row for each trial, with its settings and its score."""
        return self.tables["tuning_trials"]

    def _short_names(self) -> dict[str, str]:
        return {"scores": "tuning_result", "trials": "tuning_trials"}

    def _summary(self) -> str:
        return f"{counted(len(self.trials), 'trial')}, {self.settings or 'the defaults stay'}"


@dataclass(frozen=True, repr=False)
class Features(Result):
    rows: pa.Table
    """One row for each series, origin and horizon: the keys, the label `actual`, and the features."""
    catalog: pa.Table
    """One row for each feature, with its family, type and meaning."""

    @property
    def names(self) -> list[str]:
        """The columns that are features."""
        return self.catalog["name"].to_pylist()

    @property
    def training(self) -> pa.Table:
        """The rows whose label is known."""
        return self.rows.filter(pc.is_valid(self.rows["actual"]))

    @property
    def future(self) -> pa.Table:
        """The rows to forecast, which have the cutoff as their origin."""
        return self.rows.filter(pc.is_null(self.rows["actual"]))

    def _tables(self) -> Mapping[str, pa.Table | bytes]:
        return {"rows": self.rows, "training": self.training, "future": self.future, "catalog": self.catalog}

    def __repr__(self) -> str:
        return f"Features({self.rows.num_rows:,} rows, {self.catalog.num_rows} features)"
