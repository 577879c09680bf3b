"""Searches for better settings on earlier folds, and checks the best on the latest, which the search never sees."""

import json
import time
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.extras import require
from train.jobs.backtest import note_inferred_promos
from train.jobs.database import publish_to_database
from train.jobs.prepare import prepared_marts
from train.models.kept_marts import KeptMarts
from train.models.marts import Marts
from train.progress import say
from train.scoring.comparison import USUAL_FOLDS, folds_that_fit, gain
from train.scoring.printout import format_metric
from train.store.runs import Run, new_run
from train.store.tables import table_of
from train.store.write_back import write_back
from train.tuning.folds import Folds
from train.tuning.parameters import as_text
from train.tuning.space import Space, choose_space
from train.tuning.study import Study, Trial, study_key
from train.tuning.tuned_file import save_tuned

USUAL_TRIALS = 30


@dataclass(frozen=True)
class Search:
    space: Space
    grid: bool
    folds: int | None
    trials: int | None
    minutes: float


def run_tuning(workspace: Workspace, settings: dict[str, Any] | None, search: Search) -> tuple[Run, list[dict], str]:
    """The run, the scores of the default and the tuned settings, and what they come to in words."""
    require("optuna", "tune")
    if settings is not None:
        settings = settings | {"backtest_folds": (search.folds or USUAL_FOLDS) + 1}
    with new_run(workspace, "tune") as run, prepared_marts(workspace, run, settings) as marts:
        warehouse, metric = marts.warehouse, marts.settings.metric
        *searched, unseen = choose_folds(marts, search.folds)
        space = choose_space(marts.settings, search.space, search.grid)
        key = study_key(run, sorted(space.items()), search.grid, searched)
        study = Study(
            workspace.runs / "studies" / f"{key}.jsonl", space, search.grid, metric == "profit", marts.settings.seed
        )
        say(f"Searching {', '.join(space)} on folds from {', '.join(str(warehouse.label(o)) for o in searched)}.")
        note_inferred_promos(run, marts)
        with run.timed("search"):
            explore(run, study, Folds(KeptMarts.around(marts), searched), search)

        # The first of equals wins, so the defaults keep their place in a tie.
        default = study.finished[0]
        best = max(study.finished, key=lambda trial: gain(metric, 0, trial.value or 0))
        with run.timed("check"):
            check = Folds(KeptMarts.around(marts), [unseen])
            before = check.evaluate({})
            after = check.evaluate(best.parameters) if best.parameters else before
        origin = warehouse.label(unseen)
        result = [
            {"settings": name, "metric": metric, "search_score": trial.value, "origin": origin, "unseen_score": value}
            for name, trial, value in (("default", default, before), ("tuned", best, after))
        ]
        verdict = in_words(metric, best, before, after, origin)
        run.notes.append(verdict)
        run.write_table("tuning_trials", trials_table(study.trials, metric, best))
        run.write_table("tuning_result", pa.Table.from_pylist(result))
        kept = best.parameters if gain(metric, before, after) > 0 else {}
        save_tuned(workspace, marts.settings, kept, origin, verdict)
        write_back(workspace, warehouse, run)
    publish_to_database(workspace, settings)
    return run, result, verdict


def choose_folds(marts: Marts, folds: int | None) -> list[int]:
    origins = folds_that_fit(marts, (folds or USUAL_FOLDS) + 1)
    if len(origins) <= (folds or 1):
        raise ShelfcastError(
            f"too little history to tune: there is room for {len(origins)} of the {(folds or 1) + 1} folds needed, "
            f"{folds or 1} to search on and 1 to check the result. "
            f"{'Pass fewer --folds' if len(origins) > 1 else 'Add older sales'}, or shorten the horizon."
        )
    return origins


def explore(run: Run, study: Study, folds: Folds, search: Search) -> None:
    metric, deadline = folds.marts.settings.metric, time.monotonic() + 60 * search.minutes
    most = search.trials or (float("inf") if search.grid else USUAL_TRIALS)
    if study.finished:
        run.note(f"Resuming the search after trial {study.trials[-1].number}.")
    while len(study.finished) < most and study.untried_points() != []:
        if study.finished and time.monotonic() >= deadline:
            run.note("The time budget is spent. The same command goes on from here.")
            return
        trial = study.try_next(folds.evaluate)
        say(f"Trial {trial.number}: {metric} {format_metric(metric, trial.value)} with {as_text(trial.parameters)}.")


def in_words(metric: str, best: Trial, before: float, after: float, origin: Any) -> str:
    if not best.parameters:
        return "No gain: no trial beat the default settings on the search folds, so runs keep them."
    scores = f"{metric} is {format_metric(metric, after)} tuned and {format_metric(metric, before)} by default"
    if gain(metric, before, after) > 0:
        return f"Trial {best.number} also wins on the unseen fold from {origin}: {scores}."
    return (
        f"No gain on the unseen fold from {origin}: {scores}. "
        f"Trial {best.number} may have won the search by chance, so runs keep the defaults."
    )


def trials_table(trials: list[Trial], metric: str, best: Trial) -> pa.Table:
    rows = [(t.number, t.state, metric, t.value, json.dumps(t.parameters), t.seconds, t == best) for t in trials]
    text, number = pa.string(), pa.float64()
    return table_of(
        rows,
        trial=pa.int32(),
        state=text,
        metric=text,
        value=number,
        parameters=text,
        seconds=number,
        is_best=pa.bool_(),
    )
