"""Forecasts another plan with the live forecast's models, and publishes it as a scenario beside that forecast."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from train.build.scratch import attach_scratch, rebuilt
from train.build.warehouse import Warehouse
from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.files import Dialect
from train.forecasting.forecaster import Forecast
from train.forecasting.overrides import overridden
from train.intake.scenario import read_scenario
from train.jobs.database import publish_to_database
from train.jobs.live_marts import build_marts_of, marts_are_of
from train.jobs.prepare import prepared_marts
from train.jobs.saved_models import matching_forecaster, training_run
from train.models.marts import Marts
from train.postgres.snapshot import snapshot
from train.sql import literal, quoted
from train.store.database.destination import Flags
from train.store.runs import Run, live_run, new_run
from train.store.tables import for_people
from train.store.write_back import write_back


def run_whatif(
    workspace: Workspace,
    name: str,
    source: str | Path,
    dialect: Dialect,
    replace_promos: bool,
    source_url: str | None = None,
    database: Flags = None,
) -> tuple[Run, dict[str, float]]:
    """The run, and the totals of the baseline, the scenario and their difference."""
    with new_run(workspace, "scenario") as run:
        live = live_run(workspace)
        trained = training_run(workspace, live)
        assert live
        run.trained_by, run.scenario = trained.run_id, name
        if not trained.settings["planned"] and not trained.settings.get("known_columns"):
            raise ShelfcastError(
                "the models know no promotion or price ahead, nor any other column, so no plan can move them. "
                "Train with --promo, --price, --known or --open, and their future values in --plans-file."
            )
        if not marts_are_of(workspace, live):
            build_marts_of(workspace, run, live, source_url)
        with prepared_marts(workspace, run, None) as marts:
            warehouse = marts.warehouse
            forecaster = matching_forecaster(trained, run, marts)
            plan, warnings = read_plan(warehouse, str(source), dialect, source_url)
            for warning in warnings:
                run.note(f"Warning: {warning}")
            # Another edition of the SQL stages the same input with other columns, and so with another fingerprint.
            is_comparable = run.settings.get("sql_edition") == live.settings.get("sql_edition")
            if is_comparable and run.input["fingerprint"] != live.input["fingerprint"]:
                run.note("The input has changed since the live forecast. The baseline is that of today's input.")
            with run.timed("predict"):
                baseline = forecaster.forecast(marts, warehouse.cutoff)
                with on_plan(marts, plan, replace_promos) as planned:
                    scenario = forecaster.forecast(planned, warehouse.cutoff)
            if np.array_equal(baseline.units, scenario.units):
                run.note("No forecast moves: the plan is the one in force, or the models have learnt no response.")
            with_baseline, with_scenario = (overridden(marts, forecaster.distribution, f) for f in (baseline, scenario))
            if len(with_baseline.shares.row):
                run.note("The overrides hold on both plans, so the plan cannot move a total that one gives in units.")
            table = scenario_table(name, live, with_baseline.final, with_scenario.final)
            run.write_table("scenarios", for_people(warehouse, table))
            write_back(workspace, warehouse, run)
    publish_to_database(workspace, database)
    return run, {column: float(np.sum(table[column].to_numpy())) for column in ("baseline", "forecast", "difference")}


def read_plan(warehouse: Warehouse, source: str, dialect: Dialect, url: str | None) -> tuple[pa.Table, list[str]]:
    """A table or query is read as the sales are: from their database unless another is named, and in their zone."""
    settings = warehouse.settings.resolved
    with snapshot(url or settings.get("source_url"), [source], settings["timezone"]) as relations:
        if relations:
            return read_scenario(warehouse, relations[source], replace(dialect, timezone=settings["timezone"]))
    return read_scenario(warehouse, Path(source), dialect)


@contextmanager
def on_plan(marts: Marts, plan: pa.Table, replace_promos: bool) -> Iterator[Marts]:
    """The marts of the latest origin, built again in memory on another plan."""
    warehouse, connection = marts.warehouse, marts.warehouse.connection
    home = ".".join(map(quoted, warehouse.rows("select current_database(), current_schema()")[0]))
    attach_scratch(warehouse, "what_if")
    warehouse.store("what_if.overlay", plan)
    overlaid = {}
    if "plans" in warehouse.models and (replace_promos or {"promo", "price"} & set(plan.column_names)):
        overlaid["plans"] = overlaid_plans(warehouse, plan.column_names, replace_promos)
    if known := [column for column in warehouse.settings.resolved["known_columns"] if column in plan.column_names]:
        overlaid["known_values"] = overlaid_known_values(known)
    stand_ins = {"origins": f"from {warehouse.models['origins'].relation} where origin = {warehouse.cutoff}"}
    for name, sql in overlaid.items():
        connection.execute(f"create table what_if.overlaid_{name} as {sql}")
        stand_ins[name] = f"from what_if.overlaid_{name}"
    scratch = rebuilt(warehouse, "what_if", stand_ins)
    connection.execute(f"set search_path = {literal(f'what_if.main,{home}')}")
    yield replace(marts, warehouse=scratch)
    connection.execute(f"use {home}; detach database what_if")


def overlaid_plans(warehouse: Warehouse, given: list[str], replace_promos: bool) -> str:
    """In `plans` a price holds until the next one, so the period after a changed price goes back to the old."""
    cutoff = warehouse.cutoff
    promo, price = (f"overlay.{name}" if name in given else "null" for name in ("promo", "price"))
    return f"""
        with ahead as (
            select series_id, period from plans where period > {cutoff}
            union select series_id, period from what_if.overlay
            union select series_id, period + 1 from what_if.overlay
            where period < {cutoff + warehouse.settings.last_horizon}
        ),
        overlaid as (
            select
                ahead.series_id, ahead.period,
                coalesce({promo}, {"0" if replace_promos else "plans.promo"}, 0)::float as promo,
                coalesce({price}, held.price)::float as price
            from ahead
            left join what_if.overlay as overlay using (series_id, period)
            left join plans using (series_id, period)
            asof left join (from plans where price is not null) as held
                on held.series_id = ahead.series_id and held.period <= ahead.period
        )
        from plans where period <= {cutoff}
        union all by name
        from overlaid where promo > 0 or price is not null
    """


def overlaid_known_values(columns: list[str]) -> str:
    """`known_values` has a row for every series and coming period, so none needs adding."""
    values = ", ".join(f"cast_to_type(coalesce(overlay.{c}, known.{c}), known.{c}) as {c}" for c in columns)
    return f"""
        select known.* replace ({values})
        from known_values as known left join what_if.overlay as overlay using (series_id, period)
    """


def scenario_table(name: str, live: Run, baseline: Forecast, scenario: Forecast) -> pa.Table:
    rows = baseline.rows
    return pa.table(
        {
            "scenario": pa.repeat(name, len(rows)),
            "baseline_run_id": pa.repeat(live.run_id, len(rows)),
            "series_id": rows.series_id,
            "origin": rows.origin,
            "target_period": rows.period,
            "horizon": rows.horizon,
            "baseline": baseline.units,
            "forecast": scenario.units,
            "difference": scenario.units - baseline.units,
        }
    )
