"""Keeps a night's warnings to what is new. Each warning has subjects, and a run records all that it found."""

import json

import pyarrow as pa

from train.build.warehouse import Warehouse
from train.build.workspace import Workspace
from train.intake.declared import last_import
from train.store.runs import Run, live_run

RECORD = "warned.json"
OF_SERIES = "(select series_key from series where series.series_id = found.series_id)"
# The models behind the notes on the past, each with SQL for the subject of its row `found`. Series ids would not do,
# because they hold within one build only. The other notes, as on stock and deliveries, bear on every night's orders.
SUBJECTS = {
    "outliers": f"concat_ws(' ', 'outlier', {OF_SERIES}, found.period)",
    "stockouts": f"case when not found.has_ended then concat_ws(' ', 'sold out', {OF_SERIES}, found.first_period) end",
    "plan_visibility": "case when found.shows_only_with_sales then concat('hidden ', found.plan) end",
}


def already_told(workspace: Workspace, run: Run) -> set[str]:
    """The subjects that the live forecast found. A run that trains tells everything again."""
    live = live_run(workspace) if run.trained_by else None
    try:
        return set(json.loads((live.folder / RECORD).read_text())) if live else set()
    except (OSError, ValueError):
        return set()


def note_news(run: Run, warehouse: Warehouse, told: set[str]) -> None:
    """Notes what the import and the build have to say of other subjects than those told."""
    imported = last_import(run.settings)
    # The import has printed its own already.
    run.notes += imported.news(imported.warnings, told)
    found = {subject for message in imported.lines + imported.warnings for subject in imported.subjects_of(message)}
    untold = {}
    for name in filter(warehouse.holds, SUBJECTS):
        subject, relation = SUBJECTS[name], warehouse.models[name].relation
        here = {each for (each,) in warehouse.rows(f"select {subject} from {relation} as found") if each}
        found |= here
        if here & told:
            untold[relation] = f"(from {relation} as found where {subject} not in (from told))"
    for message in notes_on(warehouse, untold, told):
        run.note(message)
    (run.folder / RECORD).write_text(json.dumps(sorted(found)))


def notes_on(warehouse: Warehouse, stand_ins: dict[str, str], told: set[str]) -> list[str]:
    """The build's notes, made again with these queries in place of the relations that they narrow."""
    model = warehouse.models.get("input_notes")
    if not (stand_ins and model and model.compiled_sql):
        return warehouse.notes()
    sql = model.compiled_sql
    for relation, query in stand_ins.items():
        sql = sql.replace(relation, query)
    return warehouse.notes(f"({sql}\n)", told=pa.table({"subject": list(told)}))
