"""Undoing and tidying: publishing an earlier run again, and deleting old ones."""

from collections import defaultdict
from contextlib import suppress

from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.jobs.database import publish_to_database, refuse_bad_settings
from train.jobs.dbt_target import on_kept_target
from train.jobs.downstream import refresh_downstream
from train.jobs.report import report_after_run
from train.store.database.destination import Flags
from train.store.publish import tables_in
from train.store.runs import Run, delete_run, exclusive, find_run, list_runs, live_run, now, source_of
from train.store.write_back import load, republish, shown_runs, transaction


def publish_again(workspace: Workspace, run_id: str | None, database: Flags = None, take_over: bool = False) -> Run:
    """Makes a run the live forecast. With no id, it writes the published folder afresh."""
    refuse_bad_settings(workspace, database)
    with exclusive(workspace):
        runs = list_runs(workspace)
        if run_id:
            run = find_run(workspace, run_id)
        elif was_live := [run for run in runs if run.is_forecast and run.live_at]:
            run = live_run(workspace) or max(was_live, key=lambda run: str(run.live_at))
        else:
            raise ShelfcastError(f"{workspace.out} has no forecast to publish. Run `python -m train run` first.")
        if not run.is_forecast:
            raise ShelfcastError(
                f"run {run.run_id} ({run.kind}, {run.status}) left no forecasts. `python -m train runs` lists all."
            )
        refresh(workspace, run)
        run.live_at = now()
        run.save()
    report_after_run(workspace)
    publish_to_database(workspace, database, rewrite=True, take_over=take_over)
    refresh_downstream(workspace, run)
    return run


def prune(workspace: Workspace, keep: int, dry_run: bool, database: Flags = None) -> list[Run]:
    """Deletes all but the newest runs of each kind. What is published stays, with the models of every forecast kept."""
    with exclusive(workspace):
        runs, live = list_runs(workspace), live_run(workspace)
        alike = defaultdict(list)
        for run in reversed(runs):
            # Counted apart, so that a string of failures pushes no good run out.
            alike[run.kind, run.status == "succeeded"].append(run)
        kept = [run for group in alike.values() for run in group[:keep]]
        kept += shown_runs(runs, live, live or runs[-1]) if runs else []
        needed = {run.run_id for run in kept} | {run.training_id for run in kept if run.is_forecast}
        old = [run for run in runs if run.run_id not in needed]
        if not dry_run:
            delete(workspace, old)
    if old and not dry_run:
        publish_to_database(workspace, database)
    return old


def drop_scenario(workspace: Workspace, name: str, database: Flags = None) -> None:
    with exclusive(workspace):
        runs = [run for run in list_runs(workspace) if run.scenario and run.status == "succeeded"]
        if name not in (names := sorted({str(run.scenario) for run in runs})):
            raise ShelfcastError(f'there is no scenario "{name}". The scenarios are: {", ".join(names) or "none"}.')
        delete(workspace, [run for run in runs if run.scenario == name])
    publish_to_database(workspace, database)


def delete(workspace: Workspace, runs: list[Run]) -> None:
    # Deleting comes first, because on a full disk nothing can be published until it has.
    for run in runs:
        delete_run(run)
    if runs and (live := live_run(workspace)):
        refresh(workspace, live)


def refresh(workspace: Workspace, live: Run) -> None:
    runs = list_runs(workspace)
    republish(workspace, runs, live)
    workspace = on_kept_target(workspace, live)
    # Marts that are broken, or of another source, get their tables from the next run.
    with suppress(ShelfcastError), open_warehouse(workspace) as warehouse, transaction(warehouse):
        if source_of(warehouse.settings.resolved) == live.source:
            load(warehouse, tables_in(workspace.published), runs)
