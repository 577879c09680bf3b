"""Scores the method at several earlier cutoffs, and publishes the result."""

from typing import Any

import pyarrow as pa

from train.build.workspace import Workspace
from train.jobs.database import publish_to_database
from train.jobs.prepare import prepared_marts
from train.models.marts import Marts
from train.ordering.replay import Result
from train.progress import say
from train.scoring.backtest import fitted_folds, fold_origins
from train.scoring.replay import new_replay, replay_fold
from train.scoring.scores import Score, score
from train.scoring.totals import Coverage, total_coverage
from train.store import tables
from train.store.runs import Run, new_run
from train.store.totals import grid_of, totals_table
from train.store.write_back import write_back


def run_backtest(
    workspace: Workspace, settings: dict[str, Any], folds: int, gap: int
) -> tuple[Run, list[Score], dict[int, str], list[Result], list[Coverage]]:
    """The run, its scores, each fold's origin with its label, and how the orders and the totals' ranges fared."""
    settings = settings | {"backtest_folds": folds}
    with new_run(workspace, "backtest") as run, prepared_marts(workspace, run, settings) as marts:
        warehouse, scores, forecasts, totals = marts.warehouse, [], [], []
        origins = {origin: str(warehouse.label(origin)) for origin in fold_origins(marts, folds)}
        note_inferred_promos(run, marts)
        replay = new_replay(marts, min(origins))
        with run.timed("backtest"):
            fitted = fitted_folds(marts, list(origins), gap)
            for origin, (forecaster, holdout, forecast) in zip(origins, fitted, strict=True):
                scores += score(marts, forecast)
                forecasts.append(tables.forecast_table(warehouse, forecast, scored=True))
                totals.append(totals_table(warehouse, forecaster, forecast, grid_of(holdout), scored=True))
                if replay:
                    replay_fold(replay, marts, forecaster, list(origins), origin)
                say(f"Scored the forecast from {origins[origin]}.")
        if replayed := replay.results() if replay else []:
            run.write_table("backtest_replay", tables.replay_table(replayed))
        run.write_table("backtest_forecasts", pa.concat_tables(forecasts))
        run.write_table("backtest_scores", tables.scores_table(warehouse, scores))
        run.write_table("backtest_totals", pa.concat_tables(totals))
        write_back(workspace, warehouse, run)
    publish_to_database(workspace, settings)
    return run, scores, origins, replayed, total_coverage(pa.concat_tables(totals), marts.settings.quantiles)


def note_inferred_promos(run: Run, marts: Marts) -> None:
    if marts.settings.infer_promos:
        run.note("Promotions inferred from later peaks stand in for each fold's plan, so these scores flatter.")
