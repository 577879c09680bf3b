"""The main job: train, forecast and publish."""

from typing import Any

from train.build.workspace import Workspace
from train.jobs.prepare import prepared_marts
from train.jobs.report import report_after_run
from train.models.forecaster import Forecast, Forecaster, fit
from train.models.marts import Marts
from train.models.plain.blend import BASELINES
from train.models.saved import save_forecaster
from train.ordering.order_list import order_list
from train.progress import say
from train.scoring.scores import Score, score
from train.store import tables
from train.store.correlation import correlation_table
from train.store.guard import guard
from train.store.runs import Run, live_run, new_run
from train.store.write_back import write_back
from train.tuning.tuned_file import with_tuned_settings


def run_forecast(
    workspace: Workspace, settings: dict[str, Any] | None, publish_anyway: bool = False
) -> tuple[Run, list[Score]]:
    with new_run(workspace, "forecast") as run, prepared_marts(workspace, run, settings) as marts:
        warehouse, marts = marts.warehouse, with_tuned_settings(workspace, run, marts)
        announce(run, marts)
        with run.timed("fit"):
            forecaster, holdout = fit(marts, warehouse.cutoff)
            scores = score(marts, holdout)
        note_baselines(run, forecaster)
        with run.timed("predict"):
            forecast = forecaster.forecast(marts, warehouse.cutoff)
        guard(run, live_run(workspace), warehouse, forecast, publish_anyway)
        with run.timed("write"):
            save_forecaster(forecaster, run.models)
            write_forecast(run, marts, forecaster, forecast)
            run.write_table("holdout_forecasts", tables.forecast_table(warehouse, holdout, scored=True))
            run.write_table("holdout_scores", tables.scores_table(warehouse, scores))
            run.write_table("feature_importance", tables.importance_table(forecaster))
            run.write_table("learning_curves", tables.curves_table(forecaster))
            run.write_table("feature_correlation", correlation_table(marts, run))
        write_back(workspace, warehouse, run, make_live=True)
    report_after_run(workspace)
    return run, scores


def write_forecast(run: Run, marts: Marts, forecaster: Forecaster, forecast: Forecast) -> None:
    run.write_table("forecasts", tables.forecast_table(marts.warehouse, forecast))
    if marts.settings.plans_orders:
        note_order_inputs(run, marts)
        cover = marts.settings.resolved["order_cover"]
        orders = order_list(marts.warehouse, forecaster.outlook(forecast), forecast.units, cover)
        run.write_table("orders", tables.for_people(marts.warehouse, orders))
    elif forecast.orders:
        run.write_table("orders", tables.orders_table(marts.warehouse, forecast.orders))


def note_order_inputs(run: Run, marts: Marts) -> None:
    (unstocked,) = marts.warehouse.rows("select count(*) from series where stock is null")[0]
    if unstocked:
        run.note(f"{unstocked:,} series have no figure for stock (--stock), and count as sold out.")
    if marts.settings.order_model:
        run.note('Setting "order_model" has no effect on orders with lead times, packs or holding costs.')


def announce(run: Run, marts: Marts) -> None:
    series, origins, share = marts.warehouse.rows(
        "select (select count(*) from series), count(*), min(sampled_share) from origins"
    )[0]
    say(f"Training on {series:,} series up to {run.origin}, with {len(marts.features)} features at {origins} origins.")
    if marts.settings.resolved.get("is_quick"):
        run.note('With more series than "quick_above", the models learn quickly. Set it to null to take more time.')
    if share < 1:
        run.note(f'Training samples {share:.1%} of the series, to stay within "max_rows". All are forecast.')
    (sampled,) = marts.warehouse.rows("select count(*) from origin_features where is_sampled")[0]
    wanted = max(sampled, min(marts.settings.pooled_rows, sampled * len(marts.settings.trained_horizons)))
    if (room := marts.rows_in_memory) and room < wanted:
        run.note(f'Each model trains on a sample of about {room:,} rows, to stay within "memory_limit".')


def note_baselines(run: Run, forecaster: Forecaster) -> None:
    for name in BASELINES:
        if weight := forecaster.blend.weights.get(name):
            baseline = name.replace("_", " ")
            run.note(f"The {baseline} beat the models on the holdout, so it makes up {weight:.0%} of the forecast.")
