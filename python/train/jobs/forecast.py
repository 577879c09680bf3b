"""The main job: train, forecast and publish."""

from typing import Any

from train.build.workspace import Workspace
from train.compat.order_terms import with_keys_spared
from train.forecasting.forecaster import Forecast, Forecaster, fit
from train.forecasting.overrides import overridden
from train.forecasting.saved import save_forecaster
from train.forecasting.total_ranges import Grid
from train.jobs.database import publish_to_database
from train.jobs.downstream import refresh_downstream
from train.jobs.missing_groups import note_missing_groups
from train.jobs.prepare import prepared_marts
from train.jobs.report import report_after_run
from train.models.blend import BASELINES
from train.models.marts import Marts
from train.models.plain.method import plain_objective
from train.progress import say
from train.scoring.scores import Score, score
from train.store import tables
from train.store.correlation import correlation_table
from train.store.guard import guard
from train.store.order_list import with_list_columns
from train.store.overrides import write_overrides
from train.store.runs import Run, live_run, new_run
from train.store.saved_baseline import save_baseline
from train.store.totals import grid_of, totals_table
from train.store.write_back import write_back
from train.tuning.tuned_file import with_tuned_settings


def run_forecast(
    workspace: Workspace, settings: dict[str, Any] | None, publish_anyway: bool = False
) -> tuple[Run, list[Score]]:
    with new_run(workspace, "forecast") as run, prepared_marts(workspace, run, settings) as marts:
        warehouse, marts = marts.warehouse, with_tuned_settings(workspace, run, marts)
        note_missing_groups(workspace, run, warehouse)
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
            save_baseline(warehouse, run)
            write_forecast(run, marts, forecaster, forecast, grid_of(holdout))
            run.write_table("holdout_forecasts", tables.forecast_table(warehouse, holdout, scored=True))
            run.write_table("holdout_scores", tables.scores_table(warehouse, scores))
            run.write_table("feature_importance", tables.importance_table(forecaster))
            run.write_table("learning_curves", tables.curves_table(forecaster))
            run.write_table("feature_correlation", correlation_table(marts, run))
        write_back(workspace, warehouse, run, make_live=True)
    report_after_run(workspace)
    publish_to_database(workspace, run.flags)
    refresh_downstream(workspace, run)
    return run, scores


def write_forecast(run: Run, marts: Marts, forecaster: Forecaster, modelled: Forecast, holdout: Grid) -> None:
    corrected = overridden(marts, forecaster.distribution, modelled)
    forecast = corrected.final
    run.write_table("forecasts", tables.final_forecast_table(marts.warehouse, corrected))
    write_overrides(run, marts.warehouse, corrected)
    run.write_table("totals", totals_table(marts.warehouse, forecaster, forecast, holdout))
    if ordering := forecaster.ordering:
        for note in ordering.notes(marts):
            run.note(note)
        made = ordering.tables(marts, forecast.estimate, forecast.units, forecast.orders)
        orders = tables.for_people(marts.warehouse, with_keys_spared(made["orders"], marts.settings))
        run.write_table("orders", with_list_columns(marts.warehouse, orders))
        run.write_table("stock_projection", tables.for_people(marts.warehouse, made["stock_projection"]))


def announce(run: Run, marts: Marts) -> None:
    series, origins, share = marts.warehouse.rows(
        "select (select count(*) from series), count(*), min(sampled_share) from origins"
    )[0]
    say(f"Training on {series:,} series up to {run.origin}, with {len(marts.features)} features at {origins} origins.")
    say(marts.settings.method_note)
    if marts.settings.method == "plain" and (objective := plain_objective(marts.settings)) != marts.settings.objective:
        run.note(f"Tuned settings call for plain boosting, which uses the objective {objective} in place of robust.")
    if marts.settings.resolved.get("is_quick"):
        run.note('With more series than "quick_above", the models learn quickly. Set it to null to take more time.')
    if share < 1:
        run.note(f'Training samples {share:.1%} of the series, to stay within "max_rows". All are forecast.')
    (sampled,) = marts.warehouse.rows("select count(*) from origin_features where is_sampled and series_id > 0")[0]
    wanted = max(sampled, min(marts.settings.pooled_rows, sampled * len(marts.settings.trained_horizons)))
    if (room := marts.rows_in_memory) and room < wanted:
        run.note(f'Each model trains on a sample of about {room:,} rows, to stay within "memory_limit".')


def note_baselines(run: Run, forecaster: Forecaster) -> None:
    for name in BASELINES:
        if weight := forecaster.blend.weights.get(name):
            baseline = name.replace("_", " ")
            run.note(f"The {baseline} beat the models on the holdout, so it makes up {weight:.0%} of the forecast.")
