"""The nightly job: forecast from fresh data with saved models, and publish."""

from typing import Any

from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.jobs.database import publish_to_database
from train.jobs.downstream import refresh_downstream
from train.jobs.forecast import write_forecast
from train.jobs.missing_groups import note_missing_groups
from train.jobs.prepare import prepared_marts
from train.jobs.report import report_after_run
from train.jobs.saved_models import (
    matching_forecaster,
    refresh_settings,
    refuse_changes,
    setting_changes,
    training_run,
)
from train.progress import say
from train.store.guard import guard
from train.store.runs import Run, find_run, live_run, new_run
from train.store.totals import stored_grid
from train.store.write_back import write_back


def run_predict(
    workspace: Workspace, settings: dict[str, Any], models: str | None, publish_anyway: bool = False
) -> Run:
    with new_run(workspace, "predict") as run:
        live = live_run(workspace)
        trained = training_run(workspace, find_run(workspace, models) if models else live)
        run.trained_by = trained.run_id
        # Laid over another source's settings, these would fail in dbt with a less helpful message.
        refuse_changes(trained, setting_changes(trained.settings, settings, ["dataset"]))
        with prepared_marts(workspace, run, refresh_settings(workspace, trained) | settings) as marts:
            warehouse = marts.warehouse
            forecaster = matching_forecaster(trained, run, marts)
            if not warehouse.knows(trained.origin):
                raise ShelfcastError(
                    f"the sales end on {run.origin}, and the models have already learnt from those up to "
                    f"{trained.origin}. Check the input and --cutoff, or train again with `python -m train run`."
                )
            if live and live.input.get("fingerprint") == run.input["fingerprint"]:
                apart = ", apart from any overrides" if run.settings.get("has_overrides") else ""
                run.note(f"The input is the same as that of run {live.run_id}{apart}.")
            elif live and live.source == run.source and not warehouse.knows(live.origin):
                run.note(f"The origin goes back from {live.origin} to {run.origin}.")
            if live and live.settings.get("has_overrides") and not run.settings.get("has_overrides"):
                run.note(f"Run {live.run_id} had overrides, and this one has none. To keep them, name them again.")
            note_missing_groups(workspace, run, warehouse)
            say(f"Forecasting from {run.origin} with the models trained up to {trained.origin}.")
            with run.timed("predict"):
                forecast = forecaster.forecast(marts, warehouse.cutoff)
            guard(run, live, warehouse, forecast, publish_anyway)
            with run.timed("write"):
                holdout = stored_grid(warehouse, trained.tables["holdout_forecasts"], list(forecast.quantiles))
                write_forecast(run, marts, forecaster, forecast, holdout)
            write_back(workspace, warehouse, run, make_live=True)
    report_after_run(workspace)
    publish_to_database(workspace, settings)
    refresh_downstream(workspace, run)
    return run
