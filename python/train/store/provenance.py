"""What a run was made from: a fingerprint of its input, and of the SQL that defines its features."""

import hashlib
import re
from typing import Any

from train.build.warehouse import Warehouse

INPUT_TABLES = ("series", "demand", "plans", "known_values", "events", "drivers", "listed_rows", "order_deliveries")
# These say where features are computed and what they are called, not what they hold.
NOT_DEFINING = ("training_budget", "origins", "feature_catalog", "input_notes")
# These are empty in training, and name the training run's files in `predict`.
READING_SAVED = ("reused_series", "saved_seasons", "saved_steps", "saved_growth")
VOLUME_CYCLES = 9


def describe_input(warehouse: Warehouse) -> dict[str, Any]:
    """The fingerprint is of the data as staged, so that row order and file format make no difference."""
    digests = {}
    for name in (name for name in INPUT_TABLES if name in warehouse.models):
        # The last digits of a sum depend on the order in which threads added it up.
        columns = "* replace (units::float as units)" if name == "demand" else "*"
        digests[name] = warehouse.rows(f"select count(*), sum(hash(row)) from (select {columns} from {name}) as row")[0]
    start = max(warehouse.first_period, warehouse.cutoff - VOLUME_CYCLES * warehouse.settings.cycle + 1)
    volume = warehouse.rows(f"""
        select label::varchar, coalesce(units, 0)::double
        from periods left join (select period, sum(units) as units from demand where period >= {start} group by 1)
            using (period)
        where period between {start} and {warehouse.cutoff} order by period
    """)
    return {
        "fingerprint": digest(repr([warehouse.cutoff, digests])),
        "rows": {name: count for name, (count, _) in digests.items()},
        "volume": dict(volume),
    }


def describe_feature_sql(warehouse: Warehouse) -> dict[str, str]:
    """A digest of each model between the contract and the trainer. Marts built on Spark have none."""
    return {
        name: digest("".join(re.sub(r"--.*|/\*[\s\S]*?\*/", "", model.compiled_sql).split()))
        for name, model in warehouse.models.items()
        if model.layer in ("grid", "baseline", "marts") or name.startswith("features_")
        if model.compiled_sql and name not in NOT_DEFINING + READING_SAVED
    }


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
