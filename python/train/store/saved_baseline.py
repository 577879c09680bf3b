"""Saves what the baseline took from years of history, so that `predict` need not compute it every night.

The dbt model `reused_series` decides whether a later build can use it.
"""

import glob
from pathlib import Path

from train.build.warehouse import Warehouse
from train.sql import literal
from train.store.runs import Run


def save_baseline(warehouse: Warehouse, run: Run) -> None:
    # At a longer grain every new period ends a bucket. Marts that were built on Spark hand over none of these tables.
    if not ("reused_series" in warehouse.models and run.feature_sql and run.settings["is_daily"]):
        return
    folder = run.models / f"baseline_{run.settings['sql_edition']}"
    folder.mkdir()
    for name, query in saved_tables(warehouse).items():
        warehouse.connection.execute(f"copy ({query}) to {literal(folder / f'{name}.parquet')} (compression zstd)")


def saved_tables(warehouse: Warehouse) -> dict[str, str]:
    settings, cutoff = warehouse.settings.resolved, warehouse.cutoff
    first_read = f"(select min(bucket) from buckets where period > {cutoff - max(settings['baseline_windows'])})"
    unfinished = f"(select bucket from buckets where period = {cutoff + 1})"
    tables = {
        "series": f"select series_id, series_key, {cutoff} as cutoff from series where history_start <= {cutoff}",
        "seasons": f"from seasons where bucket >= {first_read}",
        "steps": f"from steps where known_after < {unfinished}",
        "growth": f"from growth where bucket = {unfinished} - 1",
    }
    if settings["has_totals"]:
        tables["total_members"] = """
            select total_id, series_id, count(*) over (partition by total_id) as member_count from total_members
        """
    if settings["has_events"]:
        tables["events"] = f"select place, period, name from events where period <= {cutoff}"
    if settings["has_likes"]:
        tables["likes"] = """
            select series.series_key, other.series_key as other_key, replaces
            from like_links join series using (series_id) join series as other on other_id = other.series_id
        """
    return tables


def offered_to_dbt(models: Path) -> dict[str, str]:
    """The environment in which a build finds what was saved with these models."""
    return {"SHELFCAST_SAVED_MODELS": glob.escape(str(models))}
