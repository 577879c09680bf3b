"""Measures what each feature family is worth, by backtests with it and without it from one build."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa

from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.jobs.backtest import note_inferred_promos
from train.jobs.database import publish_to_database
from train.jobs.prepare import prepared_marts
from train.models.kept_marts import KeptMarts
from train.models.marts import Marts
from train.progress import say
from train.scoring.backtest import backtest, fold_origins
from train.scoring.comparison import USUAL_FOLDS, folds_that_fit, mean_metric
from train.scoring.printout import format_metric
from train.store.runs import Run, new_run
from train.store.write_back import write_back

# The level and the horizon come with the marts, and no setting takes them away.
ALWAYS_KEPT = "level"


def run_ablation(
    workspace: Workspace,
    settings: dict[str, Any] | None,
    folds: int | None,
    only: Sequence[str],
    base: Sequence[str] | None,
) -> tuple[Run, list[dict[str, Any]]]:
    """Removes each family from the whole, or given a base adds each to that. The first row is the reference."""
    if settings is not None:
        settings = settings | {"backtest_folds": folds or USUAL_FOLDS}
    with new_run(workspace, "ablate") as run, prepared_marts(workspace, run, settings) as built:
        marts, metric = KeptMarts.around(built), built.settings.metric
        origins = fold_origins(marts, folds or len(folds_that_fit(marts, USUAL_FOLDS)) or 1)
        note_inferred_promos(run, marts)
        rows: list[dict[str, Any]] = []
        with run.timed("ablate"):
            for family, change, families in variants(marts, only, base):
                variant = replace(marts, features=[f for f in marts.features if f.family in {*families, ALWAYS_KEPT}])
                score = mean_metric(variant, backtest(variant, origins))
                difference = score - rows[0]["score"] if rows else 0.0
                rows.append(
                    {"family": family, "change": change, "metric": metric, "score": score, "difference": difference}
                )
                say(f"Scored {family} ({change}): {metric} {format_metric(metric, score)}.")
        run.write_table("ablation", pa.Table.from_pylist(rows))
        write_back(workspace, marts.warehouse, run)
    publish_to_database(workspace, settings)
    return run, rows


def variants(marts: Marts, only: Sequence[str], base: Sequence[str] | None) -> list[tuple[str, str, set[str]]]:
    """Each variant's family, its change, and the families that it trains on."""
    built = {feature.family for feature in marts.features} - {ALWAYS_KEPT}
    if unknown := {*only, *(base or [])} - built:
        raise ShelfcastError(f'"{min(unknown)}" is no family of this build. Choose from: {", ".join(sorted(built))}.')
    tried = sorted(set(only or built) - set(base or []))
    if not tried:
        raise ShelfcastError("no family is left to try. Name one that is not in --base.")
    if base is None:
        return [("all", "none", built), *((family, "removed", built - {family}) for family in tried)]
    return [("base", "none", set(base)), *((family, "added", {*base, family}) for family in tried)]
