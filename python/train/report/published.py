"""One snapshot of the published tables. Reading it needs no lock, so a report can be drawn during a run."""

import json
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from math import log
from pathlib import Path
from typing import Any

import duckdb

from train.build.declared import bearing_on_errors
from train.build.memory import limit_memory
from train.build.warehouse import CONFIG
from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.report.wording import Calendar
from train.settings import Settings
from train.sql import parquet, quoted
from train.store.publish import CURRENT, live_run_id, tables_in
from train.store.runs import stored_settings
from train.threads import connect_duckdb

EASIEST_GROUPS = 10
LONGEST_HEADING = 24
# As many digits as a chart or a sentence can show.
SHORT = "create temp macro short(x) as if(abs(x) >= 100, round(x), if(abs(x) >= 1, round(x, 1), round(x, 2)))"


class Published:
    def __init__(self, connection: duckdb.DuckDBPyConnection, tables: dict[str, Path]) -> None:
        self.connection, self.tables = connection, tables
        for name, path in tables.items():
            rows = parquet(path)
            connection.execute(f"create view {quoted(name)} as from {rows}")
        connection.execute(SHORT)
        self.run_id, self.started_at, notes, settings = self.row(
            "select run_id, started_at, notes, settings from runs where is_live"
        )
        self.notes: list[str] = notes.splitlines()
        self.settings: dict[str, Any] = json.loads(settings)
        if memory_limit := self.settings.get("memory_limit"):
            limit_memory(connection, memory_limit)
        self.calendar = Calendar(self.settings["grain"])
        (self.series_count,) = self.row("select count(*) from series_summary")
        self.origin, self.ahead = self.row(
            "select max(origin), list(distinct target_period order by target_period) from forecasts"
        )

    def rows(self, sql: str, *parameters: Any) -> list[tuple[Any, ...]]:
        return self.connection.execute(sql, parameters).fetchall()

    def row(self, sql: str, *parameters: Any) -> tuple[Any, ...]:
        return self.rows(sql, *parameters)[0]

    def records(self, sql: str) -> list[dict[str, Any]]:
        """A query's rows, by the names of its columns."""
        rows = self.rows(sql)
        names = [name for name, *_ in self.connection.description]
        return [dict(zip(names, row, strict=True)) for row in rows]

    def lists(self, sql: str, *parameters: Any) -> list[list[Any]]:
        """A query's columns."""
        rows = self.rows(sql, *parameters)
        return [[row[position] for row in rows] for position in range(len(self.connection.description))]

    def columns(self, table: str) -> list[str]:
        return self.connection.table(quoted(table)).columns

    def has(self, table: str) -> bool:
        return table in self.tables and bool(self.rows(f"select 1 from {quoted(table)} limit 1"))

    @property
    def key_names(self) -> str:
        """A heading for series keys."""
        names = " | ".join(self.settings["series"])
        return names if len(names) <= LONGEST_HEADING else "Series"

    @cached_property
    def names(self) -> dict[str, str]:
        """What people call each series, by its key, where that says more than the key."""
        if "series_labels" not in self.tables:
            return {}
        return dict(self.rows("select series_key, name from series_labels where name not in ('', series_key)"))

    @cached_property
    def attributes(self) -> list[str]:
        """The series' keys, and then their other attributes."""
        columns = self.columns("series_summary")
        return columns[columns.index("series_key") + 1 : columns.index("place")]

    @cached_property
    def has_planned_orders(self) -> bool:
        """Orders that arrived at once have no lead time or packs, and none of the figures that come from paths."""
        return "units_needed" in self.columns("orders")

    @cached_property
    def known_columns(self) -> dict[str, bool]:
        """The columns that are known ahead, each with whether it holds text."""
        table = self.connection.table("history_and_forecast")
        typed = list(zip(table.columns, table.types, strict=True))
        return {name: kind == "VARCHAR" for name, kind in typed[table.columns.index("selling_price") + 1 :]}

    @cached_property
    def trained(self) -> Settings:
        """The settings of the run that trained the models, because a `predict` does not record the tuned ones."""
        (trained,) = self.row(
            "select settings from runs where run_id = (select coalesce(trained_by, run_id) from runs where is_live)"
        )
        return stored_settings(json.loads(trained))

    @property
    def method(self) -> str:
        return self.trained.method

    @cached_property
    def groupings(self) -> dict[str, int]:
        """The attributes that split the series, with their numbers of values. Those easiest to chart come first."""
        counts = self.rows("select attribute, count(distinct value) as n from rollups group by all having n > 1")
        return dict(sorted(counts, key=lambda pair: (abs(log(pair[1] / EASIEST_GROUPS)), pair[0])))

    @cached_property
    def test(self) -> str:
        """The better evidence of accuracy: a backtest if it had the live run's settings, and else the holdout."""
        if not self.has("backtest_scores"):
            return "holdout"
        (text,) = self.row("select settings from runs where run_id in (select run_id from backtest_scores)")
        return "backtest" if bearing_on_errors(json.loads(text)) == bearing_on_errors(self.settings) else "holdout"

    def score(self, metric: str, model: str = "shelfcast") -> float | None:
        """A metric's mean over the origins of the test."""
        return self.row(f"select avg({metric}) from {self.test}_scores where slice = 'all' and model = ?", model)[0]


@contextmanager
def open_published(workspace: Workspace) -> Iterator[Published]:
    # Where links are not allowed, the files lie in the published folder itself.
    tables = tables_in((workspace.published / CURRENT).resolve()) or tables_in(workspace.published)
    if not live_run_id(workspace) or not {"forecasts", "series_summary"} <= set(tables):
        raise ShelfcastError(
            f"{workspace.out} has no published forecasts with reporting tables. Run `python -m train run` first."
        )
    # DuckDB makes this folder only if it spills, and removes it again. Two reports may be drawn at once.
    spill = workspace.out / f".spill-{secrets.token_hex(4)}"
    with connect_duckdb(memory_limit=CONFIG["memory_limit"], temp_directory=str(spill)) as connection:
        connection.execute("set enable_progress_bar = false")
        yield Published(connection, tables)
