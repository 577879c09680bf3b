"""Splits published forecasts into what each feature family added, and publishes the parts."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa

from train.build.warehouse import Warehouse, open_warehouse
from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.explaining.baseline import baseline_factors
from train.explaining.contributions import explainer, forecast_parts
from train.explaining.selection import Selection, selected_forecasts
from train.explaining.table import Overrides, parts_table
from train.forecasting.forecaster import Forecaster
from train.forecasting.saved import load_forecaster
from train.jobs.database import publish_to_database
from train.jobs.live_marts import WAY_OUT, build_marts_of, has_marts, last_row_of
from train.jobs.saved_models import training_run
from train.models.marts import Marts
from train.models.rows import Array, Rows
from train.models.totals.model import has_totals
from train.models.totals.pull import positions, with_fellow_members
from train.progress import bar
from train.settings import Settings
from train.sql import literal, parquet
from train.store.database.destination import Flags
from train.store.runs import SOURCE_SETTINGS, Run, new_run, required_live_run
from train.store.tables import for_people
from train.store.write_back import write_back

CHUNK_ROWS = 5000
# Features are 32-bit floats, and a rebuild may sum them in another order.
TOLERANCE = 1e-5


class OutOfStep(ShelfcastError):
    """The marts do not give the live forecast. Users see it only if that is still so after a build."""

    def __init__(self, live: Run, cause: str) -> None:
        super().__init__(
            f"run {live.run_id} cannot be explained, because its input or its SQL has changed since. "
            f"The features were built again, and {cause}.\n{WAY_OUT}"
        )


def run_explanation(
    workspace: Workspace, selection: Selection, source_url: str | None = None, database: Flags = None
) -> tuple[Run, pa.Table]:
    """The run, and the parts of the selected forecasts."""
    with new_run(workspace, "explain") as run:
        live = required_live_run(workspace)
        run.settings, run.origin, run.explains = live.settings, live.origin, live.run_id
        run.trained_by = training_run(workspace, live).run_id
        table = on_fitting_marts(workspace, run, live, selection, source_url)
    publish_to_database(workspace, database)
    return run, table


def on_fitting_marts(
    workspace: Workspace, run: Run, live: Run, selection: Selection, source_url: str | None
) -> pa.Table:
    """Explains from the marts as they are, or else from marts that are built for it."""
    if has_marts(workspace):
        with suppress(OutOfStep):
            return publish_parts(workspace, run, live, selection)
    # No record says whether its sales held rows of plans for the horizon, so it is tried without them first.
    if until := last_row_of(live):
        build_marts_of(workspace, run, live, source_url, until)
        with suppress(OutOfStep):
            return publish_parts(workspace, run, live, selection)
    build_marts_of(workspace, run, live, source_url)
    return publish_parts(workspace, run, live, selection)


def publish_parts(workspace: Workspace, run: Run, live: Run, selection: Selection) -> pa.Table:
    with open_warehouse(workspace) as warehouse:
        forecaster = load_forecaster(live.models)
        marts = marts_of(live, warehouse, forecaster)
        wanted = selected_forecasts(warehouse, live.tables, selection)
        with run.timed("explain"):
            table = for_people(warehouse, pa.concat_tables(explain(live, marts, forecaster, wanted)))
        table = table.add_column(0, "forecast_run_id", pa.repeat(live.run_id, len(table)))
        run.write_table("explanations", with_earlier(workspace, warehouse, table))
        write_back(workspace, warehouse, run)
    return table


def marts_of(live: Run, warehouse: Warehouse, forecaster: Forecaster) -> Marts:
    built, cutoff = warehouse.settings.resolved, str(warehouse.label(warehouse.cutoff))
    for name in SOURCE_SETTINGS:
        if built[name] != live.settings[name]:
            raise OutOfStep(live, f'they have another "{name}"')
    if cutoff != live.origin:
        raise OutOfStep(live, f"they end at {cutoff}, and it forecast from {live.origin}")
    catalog = {name for (name,) in warehouse.rows("select name from feature_catalog")}
    if missing := {feature.name for feature in forecaster.features} - catalog:
        raise OutOfStep(live, f'they have no feature "{min(missing)}"')
    if "total" in forecaster.strategies and "total" not in warehouse.settings.strategies:
        raise OutOfStep(live, 'they lack the strategy "total"')
    return Marts(warehouse, Settings.of(built | live.settings), forecaster.features)


def explain(live: Run, marts: Marts, forecaster: Forecaster, wanted: pa.Table) -> Iterator[pa.Table]:
    if wanted["series_id"].null_count:
        raise OutOfStep(live, "they have lost some of its series")
    series_ids, horizons, forecasts, changes, reasons = (column.to_numpy() for column in wanted.columns)
    origin, series = marts.warehouse.cutoff, np.unique(series_ids)
    explainers = {name: explainer(each, marts, origin, series) for name, each in forecaster.strategies.items()}
    pull_of = pulls(marts, forecaster, series)
    with bar("Explaining", total=len(wanted), unit=" forecasts", unit_scale=True) as progress:
        for horizon in np.unique(horizons):
            ids, published, change, reason = (
                each[horizons == horizon] for each in (series_ids, forecasts, changes, reasons)
            )
            modelled = published - change
            pulled = marts.sorted_rows(
                f"origin = {origin} and horizon = {horizon} and series_id between {ids[0]} and {ids[-1]}"
            )
            pulled = pulled[np.isin(pulled.series_id, ids)]
            if len(pulled) != len(ids):
                raise OutOfStep(live, "they have lost some of its rows")
            for chunk in np.array_split(np.arange(len(ids)), -(-len(ids) // CHUNK_ROWS)):
                rows = pulled[chunk]
                parts = forecast_parts(forecaster, explainers, rows, pull_of(rows))
                if not np.allclose(parts.total, modelled[chunk], rtol=TOLERANCE, atol=TOLERANCE):
                    raise OutOfStep(live, "its models now give other forecasts from them")
                # The base takes the rounding, so that the parts add up to the published figure itself.
                parts = replace(parts, base=parts.base + (modelled[chunk] - parts.total))
                factors = baseline_factors(marts, forecaster.method, rows)
                yield parts_table(
                    marts, rows, parts, factors, published[chunk], Overrides(change[chunk], reason[chunk])
                )
                progress.update(len(rows))


def pulls(marts: Marts, forecaster: Forecaster, series: Array) -> Callable[[Rows], Array | float]:
    """A function that gives the totals' pull on rows of these series. It depends on the other members' forecasts."""
    if not (forecaster.totals and has_totals(marts)):
        return lambda rows: 1.0
    estimate = forecaster.estimate(with_fellow_members(marts, series), marts.warehouse.cutoff)

    def pull_of(rows: Rows) -> Array:
        position, is_member = positions(estimate.rows, rows.key)
        return np.where(is_member, np.broadcast_to(estimate.pull, len(estimate.rows))[position], 1)

    return pull_of


def with_earlier(workspace: Workspace, warehouse: Warehouse, table: pa.Table) -> pa.Table:
    """Keeps what was explained of the same forecasts before, so that one question does not empty a dashboard."""
    earlier = workspace.published / "explanations.parquet"
    if not earlier.is_file():
        return table
    sql = f"""
        from latest union all by name
        select * exclude (run_id) from {parquet(earlier)}
        anti join latest using (series_key, horizon) where forecast_run_id = {literal(table["forecast_run_id"][0])}
    """
    return warehouse.table(sql, latest=table)
