"""What the functions return. All of it is in memory, so it outlives the job's folder."""

from dataclasses import dataclass, field
from html import escape
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq


def read_tables(folder: Path) -> dict[str, pa.Table]:
    tables = {}
    for path in sorted(folder.glob("*.parquet")):
        with pq.ParquetFile(path) as file:
            tables[path.stem] = file.read()
    return tables


@dataclass(frozen=True)
class RunResult:
    run_id: str
    notes: list[str]
    """The run's warnings and remarks."""
    tables: dict[str, pa.Table] = field(repr=False)
    """Every table that the run wrote, by name."""


@dataclass(frozen=True)
class Forecast(RunResult):
    report: str | None = field(repr=False)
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
    def overrides(self) -> pa.Table:
        """One row for each override that has not passed, with the units that it set."""
        return self.tables["applied_overrides"]

    @property
    def scores(self) -> pa.Table:
        """The errors on the holdout."""
        return self.tables["holdout_scores"]

    def _repr_html_(self) -> str | None:
        if self.report is None:
            return None
        # A frame keeps the report's styles and scripts apart from the notebook's.
        style = "width: 100%; height: 800px; border: 0"
        return f'<iframe title="Shelfcast report" style="{style}" srcdoc="{escape(self.report)}"></iframe>'


@dataclass(frozen=True)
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


@dataclass(frozen=True, repr=False)
class Features:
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

    def __repr__(self) -> str:
        return f"Features({self.rows.num_rows:,} rows, {self.catalog.num_rows} features)"
