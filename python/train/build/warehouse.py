"""The private database that dbt built."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from train.build.budget import TrainingBudget, within_budget
from train.build.memory import limit_memory, row_group_bytes
from train.build.workspace import Workspace
from train.compat.marts import earlier_budget, with_later_settings
from train.compat.order_terms import add_order_terms, with_planned_orders
from train.errors import Busy, ShelfcastError
from train.settings import Settings
from train.sql import literal, quoted
from train.threads import connect_duckdb

MARTS_FORMAT = 1
# Most of the memory is left for the rows that DuckDB hands over.
CONFIG: dict[str, Any] = {"preserve_insertion_order": False, "memory_limit": "25%"}
OWN_TARGETS = ("duckdb", "spark")
BUILD_FIRST = "Run `dbt build`, or `python -m train run` to build and train in one go."


@dataclass(frozen=True)
class Node:
    """A dbt model or test, as its last build left it."""

    id: str
    name: str
    path: str
    relation: str
    materialized: str
    parents: list[str]
    status: str
    finished_at: float
    compiled_sql: str

    @property
    def layer(self) -> str:
        return self.path.replace("\\", "/").split("/")[0]


class Warehouse:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection
        try:
            nodes = [Node(*row) for row in self.rows("from build_log order by finished_at")]
        except duckdb.CatalogException:
            nodes = []
        check_whole(nodes)
        self.models = {node.name: node for node in nodes if node.id.startswith("model.")}
        resolved = {name: json.loads(value) for name, value in self.rows("select name, value from settings")}
        if resolved["format_version"] != MARTS_FORMAT:
            raise ShelfcastError(
                f"the marts were built by another version of Shelfcast. {BUILD_FIRST} "
                "In a workspace, run `python -m train init --upgrade` first."
            )
        resolved = with_planned_orders(with_later_settings(resolved))
        add_order_terms(connection, resolved, self.models)
        budget = "training_budget" if "training_budget" in self.models else earlier_budget(resolved)
        self.budget = TrainingBudget(*self.rows(f"select pooled_rows, is_quick from {budget}")[0])
        self.settings = Settings.of(within_budget(resolved, self.budget))
        self.first_period, self.cutoff = self.rows("select first_period, cutoff from timeline")[0]
        limit = self.settings.memory_limit
        self.trainer_bytes = limit_memory(connection, limit) if limit else None

    def rows(self, sql: str) -> list[tuple[Any, ...]]:
        return self.connection.execute(sql).fetchall()

    def table(self, sql: str, **tables: pa.Table) -> pa.Table:
        """A query's result. It may read the given Arrow tables by name."""
        for name, table in tables.items():
            self.connection.register(name, table)
        try:
            return self.connection.sql(sql).to_arrow_table()
        finally:
            for name in tables:
                self.connection.unregister(name)

    def holds(self, model: str) -> bool:
        """Whether a model can be read here. A build on Spark hands over only those that training needs."""
        here = "from information_schema.tables where table_schema = current_schema()"
        return model in self.models and bool(self.rows(f"{here} and table_name = {literal(model)}"))

    def store(self, name: str, table: pa.Table) -> None:
        self.connection.register("incoming", table)
        self.connection.execute(f"create or replace table {name} as from incoming")
        self.connection.unregister("incoming")

    def write_parquet(self, sql: str, path: Path) -> None:
        options = f"(row_group_size_bytes {row_group_bytes(self.trainer_bytes)})" if self.trainer_bytes else ""
        self.connection.execute(f"copy ({sql}\n) to {literal(path)} {options}")

    def origins(self, before: int) -> dict[int, bool]:
        """The earlier origins in order, each with whether all series have features there."""
        is_whole = f"has_every_series or (sampled_share = 1 and {self.settings.column('lane_count')} = 1)"
        return dict(self.rows(f"select origin, {is_whole} from origins where origin < {before} order by origin"))

    def notes(self, source: str = "input_notes", **tables: pa.Table) -> list[str]:
        """What the build assumed about the input, or did not take as given."""
        if "input_notes" not in self.models:
            return []
        worded = f"select if(is_warning, 'Warning: ', '') || message from {source} order by is_warning, message"
        return self.table(worded, **tables).column(0).to_pylist()

    def knows(self, label: object) -> bool:
        """Whether demand is known up to the period with this label."""
        return self.rows(f"select label >= {literal(label)} from periods where period = {self.cutoff}")[0][0]

    def label(self, period: int) -> Any:
        """A period as users know it: a date, or the source's own number."""
        return self.rows(f"select label from periods where period = {period}")[0][0]


def check_whole(nodes: list[Node]) -> None:
    """Refuses marts that are missing, or that a failed or partial build left out of step."""
    if not any(node.name == "feature_rows" for node in nodes):
        raise ShelfcastError(f"the marts are not built yet. {BUILD_FIRST}")
    if mixed := [node.name for node in nodes if node.status == "of other settings"]:
        raise ShelfcastError(
            f"the marts mix two builds: {mixed[0]} was built with other settings than the latest models. "
            "Run `dbt build` without --select, with the settings that you want."
        )
    failed = [node for node in nodes if node.status not in ("success", "pass", "warn")]
    if failed:
        first = min(failed, key=lambda node: node.status == "skipped")
        raise ShelfcastError(f"the last build did not finish: {first.name} is {first.status}. {BUILD_FIRST}")
    finished = {node.id: node.finished_at for node in nodes}
    for node in nodes:
        if node.id.startswith("model.") and any(finished.get(p, 0) > node.finished_at for p in node.parents):
            raise ShelfcastError(f"{node.name} is older than a model that it reads. {BUILD_FIRST}")


@contextmanager
def open_warehouse(workspace: Workspace) -> Iterator[Warehouse]:
    database, schema = workspace.built_database()
    if not database.is_file():
        raise ShelfcastError(f"the marts are not built yet: there is no {database}. {BUILD_FIRST}")
    try:
        connection = connect_duckdb(database, **CONFIG)
    except duckdb.IOException as error:
        raise (Busy if "Could not set lock" in str(error) else ShelfcastError)(
            f"cannot open {database}: {str(error).splitlines()[0]}\n"
            "Close the program that holds it (BI tools read published/ instead), or delete it and build again."
        ) from error
    with connection:
        connection.execute(f"use {quoted(schema)}; set enable_progress_bar = false")
        warehouse = Warehouse(connection)
        check_target(workspace, warehouse.settings.resolved.get("dbt_target"))
        yield warehouse


def check_target(workspace: Workspace, built_for: str | None) -> None:
    """The database is asked, and not the note, because two targets may share a schema."""
    wanted = workspace.profile.target
    if not wanted or wanted == built_for:
        return
    if built_for:
        raise ShelfcastError(
            f'the marts were built for the dbt target "{built_for}", and not for "{wanted}". '
            f"Run `dbt build --target {wanted}` first, or `python -m train run --dbt-target {wanted}`."
        )
    # Shelfcast's own two targets record no name, and nor do the models of an earlier release.
    if workspace.flags.target and (workspace.is_host_project or wanted not in OWN_TARGETS):
        raise ShelfcastError(
            f'the marts do not say that they were built for the dbt target "{wanted}". Run `dbt build --target '
            f"{wanted}` first. If Shelfcast's models are older than the trainer, renew them before that, with "
            "`dbt deps` or `python -m train init --upgrade`."
        )
