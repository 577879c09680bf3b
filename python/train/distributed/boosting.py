"""`fit_model` for rows that lie in partitions: the workers grow one model together, through lightgbm.dask."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from operator import getitem
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import dask.array
import numpy as np

from train.distributed.partitions import Partitions, read_rows
from train.models.booster import (
    LOG_LINK,
    Curves,
    Link,
    Model,
    choose_link,
    label_and_weight,
    lgb,
    loss,
    rounds_for_refit,
    tree_parameters,
)
from train.models.marts import Feature, Marts
from train.models.rows import Array, Rows
from train.settings import Settings

SAMPLED_LABELS = 100_000


@dataclass(frozen=True)
class Stage:
    """What a booster learns: demand, or with no link whether anything sells."""

    settings: Settings
    link: Link | None
    only_sold: bool = False
    until: int | None = None

    def examples(self, rows: Rows) -> tuple[Array, Array, Array, Array]:
        """Features, label, weight and offset."""
        if self.only_sold:
            rows = rows[rows.actual > 0]
        if self.until is not None:
            rows = rows[rows.period <= self.until]
        label, weight = label_and_weight(rows, self.settings)
        if self.link:
            return rows.features, label, weight, self.link.offset(rows)
        return rows.features, (label > 0).astype(np.float32), weight, np.zeros(len(rows))

    @property
    def objective(self) -> dict[str, Any]:
        options = loss(self.link.objective if self.link else "binary", self.settings)
        if not callable(gradients := options["objective"]):
            return options

        # lightgbm.dask calls a loss of ours in scikit-learn's way.
        def objective(label: Array, raw: Array, weight: Array) -> tuple[Array, Array]:
            return gradients(raw, SimpleNamespace(get_label=lambda: label, get_weight=lambda: weight))

        return options | {"objective": objective}


@dataclass(eq=False)
class AddHoldout:
    """Gives every worker the same holdout. With a share each, they would stop in different rounds and hang."""

    marts: Marts
    path: Path
    stage: Stage
    before_iteration = True

    def __call__(self, training: Any) -> None:
        if training.iteration == 0:
            features, label, weight, offset = self.stage.examples(read_rows(self.marts, self.path))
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

        def train(stage: Stage, rounds: int, callbacks: list[Any]) -> tuple[lgb.Booster, Curves]:
            examples = [client.submit(stage.examples, share, **home) for share, home in zip(shares, homes, strict=True)]
            sizes, is_filled = zip(*client.gather(client.map(measure, examples)), strict=True)
            inputs, label, weight, offset = as_dask_arrays(examples, sizes, len(features))
            is_category = np.all([[feature.type == "category" for feature in features], *is_filled], axis=0)
            model = lgb.DaskLGBMRegressor(client=client, n_estimators=rounds, **parameters | stage.objective).fit(
                inputs,
                label,
                sample_weight=weight,
                init_score=offset,
                feature_name=[feature.name for feature in features],
                categorical_feature=np.flatnonzero(is_category).tolist(),
                callbacks=callbacks,
            )
            curves = {name: next(iter(metrics.values())) for name, metrics in model.evals_result_.items()}
            return without_network(model.booster_), curves

        def boost(stage: Stage, rounds: Callable[[int], int]) -> tuple[lgb.Booster | None, lgb.Booster, Curves]:
            before, early, best = replace(stage, until=holdout_origin), None, settings.rounds // 3 + 1
            curves: Curves = {}
            past = before.examples(sample)[1]
            if len(past) and (past.any() or stage.objective["objective"] not in LOG_LINK):
                if sample.actual[sample.origin >= holdout_origin].any():
                    stops = [lgb.early_stopping(settings.patience, verbose=False)] if settings.patience else []
                    early, curves = train(before, settings.rounds, [AddHoldout(marts, held_out, stage), *stops])
                else:
                    early, _ = train(before, best, [])
                past_rows = len(parts) * float(np.mean(sample.period <= holdout_origin))
                best = rounds(rounds_for_refit(early.current_iteration(), past_rows, len(parts), settings))
            return early, train(stage, best if settings.patience else settings.rounds, [])[0], curves

        two_stage = settings.two_stage and bool(sample.actual[sample.period <= holdout_origin].any())
        link = choose_link(settings, *label_and_weight(sample[sample.actual > 0] if two_stage else sample, settings))
        early, final, curves = boost(Stage(settings, link, two_stage), refit_rounds)
        early_gate, gate, _ = boost(Stage(settings, None), int) if two_stage else (None, None, {})
        return Model(early, link, early_gate) if early else None, Model(final, link, gate, curves)

    return marts.cluster.watched(fit)


def sample_labels(rows: Rows, holdout_origin: int) -> Rows:
    """Enough to choose where boosting starts. It keeps a sale from each side of the holdout's origin."""
    chosen = np.random.default_rng(0).random(len(rows)) * len(rows) < SAMPLED_LABELS
    for side in (rows.period <= holdout_origin, rows.origin >= holdout_origin):
        chosen[np.argmax(side & (rows.actual > 0))] = True
    return rows.without_features()[chosen]


def measure(examples: tuple[Array, ...]) -> tuple[int, Array]:
    """The number of rows, and which features are sure to have a value in the sample that LightGBM bins.

    A category with none there crashes the worker, so it is passed as a number.
    """
    features = examples[0]
    return len(features), np.count_nonzero(~np.isnan(features), axis=0) >= len(features) / 10_000


def as_dask_arrays(examples: list[Any], sizes: Sequence[int], feature_count: int) -> list[dask.array.Array]:
    """Joins the workers' examples where they are. LightGBM cannot take an empty part."""
    return [
        dask.array.concatenate(
            [
                dask.array.from_delayed(dask.delayed(getitem)(part, position), (size, *width), dtype=np.float32)
                for part, size in zip(examples, sizes, strict=True)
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
