"""Gets the marts ready for a job."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from train.build.dbt import build_with, started_dbt
from train.build.spark import build_on_spark, take_over_spark_marts
from train.build.warehouse import Warehouse, open_warehouse
from train.build.workspace import Workspace
from train.compat.saved_settings import environment_for
from train.distributed.marts import on_cluster
from train.errors import Busy, ShelfcastError
from train.intake.declared import import_and_tell, import_sample, unused_file_settings
from train.jobs.database import try_database
from train.jobs.dbt_target import announce_target, explaining_target_flag, keep_flags
from train.jobs.news import already_told, note_news
from train.models.marts import Marts
from train.models.parameter_names import with_main_names
from train.store.database.destination import DESTINATION_SETTINGS
from train.store.provenance import describe_feature_sql, describe_input
from train.store.runs import Run, find_run, list_runs, live_run
from train.store.saved_baseline import offered_to_dbt


@contextmanager
def prepared_marts(workspace: Workspace, run: Run, settings: dict[str, Any] | None) -> Iterator[Marts]:
    """Builds the marts with these settings, or with None takes them as they are."""
    if settings is not None:
        run.flags = settings
        try_database(workspace, settings)
        with run.timed("build"), explaining_target_flag(workspace, settings):
            # A workspace's older copy of the dbt package would refuse these, and no model reads them.
            build_marts(workspace, run, {k: v for k, v in settings.items() if k not in DESTINATION_SETTINGS})
    take_over_spark_marts(workspace)
    with open_warehouse(workspace) as warehouse:
        record_marts(run, warehouse)
        keep_flags(workspace)
        announce_target(workspace, run)
        if settings is None:
            run.flags = warehouse.settings.flags
            try_database(workspace, run.flags if run.kind == "forecast" else None)
        if run.settings["latest_origin_only"] and not run.trained_by:
            raise ShelfcastError(
                'the marts hold features at the latest origin only ("latest_origin_only", which `predict` sets), '
                "so there is nothing to train on. Run `dbt build` first, or `python -m train run`."
            )
        trainer_settings, warnings = with_main_names(warehouse.settings)
        for warning in [*warnings, *unused_file_settings(run.settings)]:
            run.note(f"Warning: {warning}")
        note_news(run, warehouse, already_told(workspace, run))
        marts = replace(Marts.of(warehouse), settings=trainer_settings)
        if workspace.compute.workers or workspace.compute.scheduler:
            with on_cluster(workspace, marts) as marts:
                yield marts
        else:
            yield marts


def build_marts(workspace: Workspace, run: Run, settings: dict[str, Any]) -> None:
    if workspace.compute.engine == "spark":
        build_on_spark(workspace, with_imported_files(workspace, settings))
        return
    trained = find_run(workspace, run.trained_by) if run.trained_by else None
    saved = environment_for(trained.settings) | offered_to_dbt(trained.models) if trained else {}
    with started_dbt() as dbt:
        detected = import_and_tell(workspace, settings, already_told(workspace, run))
        is_imported = detected is not None or import_sample(workspace, settings)
        environment = saved | ({"SHELFCAST_IMPORTED": "yes"} if is_imported else {})
        build_with(dbt, workspace, settings | (detected or {}), environment=environment)


def record_marts(run: Run, warehouse: Warehouse) -> None:
    run.settings, run.origin = warehouse.settings.resolved, str(warehouse.label(warehouse.cutoff))
    run.input, run.feature_sql = describe_input(warehouse), describe_feature_sql(warehouse)


def with_imported_files(workspace: Workspace, settings: dict[str, Any]) -> dict[str, Any]:
    """Reads a user's own files first, because the build depends on what they hold, such as their grain."""
    return settings | (import_and_tell(workspace, settings) or {})


def last_settings(workspace: Workspace) -> dict[str, Any]:
    """The flags of the last build in this workspace, if there was one. dbt_project.yml is read afresh."""
    try:
        with open_warehouse(workspace) as warehouse:
            flags = warehouse.settings.flags
    except Busy:
        raise
    except ShelfcastError:
        # The marts are gone or half built. Without the flags, a job would turn to the sample.
        runs = [*list_runs(workspace), live_run(workspace)]
        flags = next((run.flags for run in reversed(runs) if run and run.flags), {})
    return {name: value for name, value in flags.items() if name not in ("latest_origin_only", *DESTINATION_SETTINGS)}
