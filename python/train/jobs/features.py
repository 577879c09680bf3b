"""Hands over the feature rows and their catalog, for a model of the user's own. It trains and publishes nothing."""

from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from train.build.workspace import Workspace
from train.jobs.prepare import prepared_marts
from train.models.marts import Marts, among
from train.sql import quoted
from train.store.runs import Run, exclusive, now
from train.store.tables import for_people


def write_features(workspace: Workspace, settings: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Returns the settings as the build resolved them."""
    unrecorded = Run(folder, "features", "features", now())
    with exclusive(workspace), prepared_marts(workspace, unrecorded, settings) as marts:
        pq.write_table(feature_rows(marts), folder / "rows.parquet")
        pq.write_table(marts.warehouse.table("from feature_catalog order by family, name"), folder / "catalog.parquet")
    return unrecorded.settings


def feature_rows(marts: Marts) -> pa.Table:
    """The rows that our own models may learn from, and those that they forecast."""
    cutoff = marts.warehouse.cutoff
    features = ", ".join(quoted(feature.name) for feature in marts.features if feature.name != "horizon")
    is_known = f"is_sampled and is_open and actual is not null and period <= {cutoff} and known_from <= {cutoff}"
    rows = marts.warehouse.table(f"""
        select series_id, origin, period as target_period, horizon, actual::double as actual, weight, is_open,
            {features}
        from feature_rows
        where {among("horizon", marts.settings.trained_horizons)} and (origin = {cutoff} or ({is_known}))
        order by series_id, origin, horizon
    """)
    return for_people(marts.warehouse, rows)
