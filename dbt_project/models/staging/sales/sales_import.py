"""Import the user's files, so that a bare `dbt build` never reads a stale copy. It is free when none has changed."""

import json
from pathlib import Path

import pyarrow as pa

from train.errors import ShelfcastError
from train.intake import import_sources


def model(dbt, session):
    handed_over = dbt.ref("shelfcast", "sales_import_settings")
    settings = json.loads(handed_over.fetchall()[0][0])
    try:
        summary = import_sources(settings, Path(settings["import_dir"]))
    except ShelfcastError as error:
        raise RuntimeError("Shelfcast: " + error.message) from None
    for warning in summary.warnings:
        print("Warning:", warning)
    messages = summary.lines + summary.warnings
    return pa.table(
        {
            "position": pa.array(range(len(messages)), pa.int32()),
            "is_warning": pa.array([n >= len(summary.lines) for n in range(len(messages))], pa.bool_()),
            "message": pa.array(messages, pa.string()),
        }
    )
