"""`fit_model` for rows that lie in partitions: the workers grow one model together, through lightgbm.dask."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from operator import getitem
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import dask.array
import numpy as np

from train.distributed.partitions import ClusterMarts, Partitions, read_rows
from train.models.default.departures import Examples, Fitted
from train.models.marts import Feature, Marts
from train.models.plain.booster import Stage, curves_of, early_stopping, fit_stages, label_and_weight, tree_parameters
from train.models.rows import Array, Rows
from train.models.trees import Curves, Model, lgb
from train.settings import Settings

SAMPLED_LABELS = 100_000


def examples(stage: Stage, rows: Rows) -> tuple[Array, Array, Array, Array]:
    """Features, label, weight and offset."""
    rows = rows[stage.chosen(rows)]
    offset = stage.link.offset(rows) if stage.link else np.zeros(len(rows))
    return rows.features, stage.label(rows), label_and_weight(rows, stage.settings)[1], offset


def dask_objective(stage: Stage) -> dict[str, Any]:
    """lightgbm.dask calls a loss of ours in scikit-learn's way."""
    if not callable(gradients := stage.objective["objective"]):
        return stage.objective

    def objective(label: Array, raw: Array, weight: Array) -> tuple[Array, Array]:
        return gradients(raw, SimpleNamespace(get_label=lambda: label, get_weight=lambda: weight))

    return stage.objective | {"objective": objective}


@dataclass(eq=False)
class AddHoldout:
    """Gives every worker the same holdout. With a share each, they would stop in different rounds and hang."""

    marts: Marts
    path: Path
    stage: Stage
    before_iteration = True

    def __call__(self, training: Any) -> None:
        if training.iteration == 0:
            features, label, weight, offset = examples(self.stage, read_rows(self.marts, self.path))
            binned = training.model.train_set
            holdout = binned.create_valid(features, label, weight=weight, init_score=offset, params=binned.params)
            training.model.add_valid(holdout, "holdout")


def fit_on_workers(
    parts: Partitions,
    features: list[Feature],
    settings: Settings,
    holdout_origin: int,
    refit_rounds: Callable[[int], int] = int,
) -> tuple[Model | None, Model]:
    marts, client = parts.marts, parts.marts.cluster.client
    held_out = parts.held_out(holdout_origin)
    parameters = tree_parameters(settings, len(parts))
    # lightgbm.dask would print a line for every model.
    lgb.register_logger(logging.Logger("lightgbm", logging.ERROR))

    def fit(workers: list[str]) -> tuple[Model | None, Model]:
        homes = [{"workers": [workers[n % len(workers)]], "pure": False} for n in range(len(parts.folders))]
        shares = [client.submit(read_rows, marts, f, **home) for f, home in zip(parts.folders, homes, strict=True)]
        sample = Rows.joined(client.gather(client.map(sample_labels, shares, [holdout_origin] * len(shares))))

        def grow(stage: Stage, rounds: int, scored: Stage | None) -> tuple[lgb.Booster, Curves]:
            taken = [client.submit(examples, stage, share, **home) for share, home in zip(shares, homes, strict=True)]
            sizes, is_filled = zip(*client.gather(client.map(measure, taken)), strict=True)
            inputs, label, weight, offset = as_dask_arrays(taken, sizes, len(features))
            is_category = np.all([[feature.type == "category" for feature in features], *is_filled], axis=0)
            model = lgb.DaskLGBMRegressor(client=client, n_estimators=rounds, **parameters | dask_objective(stage)).fit(
                inputs,
                label,
                sample_weight=weight,
                init_score=offset,
                feature_name=[feature.name for feature in features],
                categorical_feature=np.flatnonzero(is_category).tolist(),
                callbacks=[AddHoldout(marts, held_out, scored), *early_stopping(settings)] if scored else [],
            )
            return without_network(model.booster_), curves_of(model.evals_result_)

        return fit_stages(grow, sample, len(parts), settings, holdout_origin, refit_rounds)

    return marts.cluster.watched(fit)


def fit_folds_on_workers(marts: ClusterMarts, examples: Examples, data: lgb.Dataset, folds: list[int]) -> list[Fitted]:
    """Each fold of the default method is fitted by one worker. Its rows are few enough for that."""
    client = marts.cluster.client
    return marts.cluster.watched(lambda _: client.gather(client.map(partial(fit_fold, examples), folds, pure=False)))


def fit_fold(examples: Examples, fold: int) -> Fitted:
    return examples.fitter(examples.binned(), fold)()


def sample_labels(rows: Rows, holdout_origin: int) -> Rows:
    """Enough to choose where boosting starts. It keeps a sale from each side of the holdout's origin."""
    chosen = np.random.default_rng(0).random(len(rows)) * len(rows) < SAMPLED_LABELS
    for side in (rows.period <= holdout_origin, rows.origin >= holdout_origin):
        chosen[np.argmax(side & (rows.actual > 0))] = True
    return rows.without_features()[chosen]


def measure(taken: tuple[Array, ...]) -> tuple[int, Array]:
    """The number of rows, and which features are sure to have a value in the sample that LightGBM bins.

    A category with none there crashes the worker, so it is passed as a number.
    """
    features = taken[0]
    return len(features), np.count_nonzero(~np.isnan(features), axis=0) >= len(features) / 10_000


def as_dask_arrays(taken: list[Any], sizes: Sequence[int], feature_count: int) -> list[dask.array.Array]:
    """Joins the workers' examples where they are. LightGBM cannot take an empty part."""
    return [
        dask.array.concatenate(
            [
                dask.array.from_delayed(dask.delayed(getitem)(part, position), (size, *width), dtype=np.float32)
                for part, size in zip(taken, sizes, strict=True)
                if size
            ]
        )
        for position, width in enumerate([[feature_count], [], [], []])
    ]


def without_network(booster: lgb.Booster) -> lgb.Booster:
    """A model's text would otherwise record the workers' addresses."""
    network = ("[machines:", "[num_machines:", "[local_listen_port:")
    lines = booster.model_to_string().split("\n")
    return lgb.Booster(model_str="\n".join(line for line in lines if not line.startswith(network)))
