"""Runs fitted strategies over the rows of the marts, a batch at a time."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from train.errors import ShelfcastError
from train.models.blend import Blend
from train.models.distribution import Distribution, Estimate
from train.models.marts import Marts, check_one_row_each
from train.models.rows import Array, Rows
from train.models.strategies import Strategy, starts_from_pooled
from train.progress import bar

Columns = dict[str, Array]
# It travels beside the strategies' forecasts, and no strategy has this name.
ERROR_SIZE = "error_size"


def predict_parts(
    marts: Marts, strategies: dict[str, Strategy], origins: Sequence[int], until: int | None
) -> tuple[Rows, Columns]:
    """The sorted rows, and each strategy's forecast of them."""
    return over_batches(marts, joint_predictor(marts, strategies, origins, until), origins, until)


def predict_estimate(
    marts: Marts,
    strategies: dict[str, Strategy],
    blend: Blend,
    distribution: Distribution,
    origins: Sequence[int],
    until: int | None,
) -> Estimate:
    """The same with their blend, and with each row's error size, which is found while its features are at hand."""
    predict, features = joint_predictor(marts, strategies, origins, until), marts.features

    def with_error_size(batch: Rows) -> Columns:
        parts = predict(batch)
        return parts | {ERROR_SIZE: distribution.error_size(batch, features, blend.mixed(batch, parts))}

    rows, parts = over_batches(marts, with_error_size, origins, until)
    error_size = parts.pop(ERROR_SIZE)
    return Estimate(rows, parts, blend.mixed(rows, parts), error_size, blend.multiplier)


def joint_predictor(
    marts: Marts, strategies: dict[str, Strategy], origins: Sequence[int], until: int | None
) -> Callable[[Rows], Columns]:
    predictors = {name: strategy.predictor(marts, origins, until) for name, strategy in strategies.items()}
    after_pooled = [name for name, strategy in strategies.items() if starts_from_pooled(strategy)]

    def predict_all(batch: Rows) -> Columns:
        parts: Columns = {}
        for name, predict in predictors.items():
            parts[name] = predict(replace(batch, baseline=parts["pooled"]) if name in after_pooled else batch)
        return parts

    return predict_all


def over_batches(
    marts: Marts, function: Callable[[Rows], Columns], origins: Sequence[int], until: int | None
) -> tuple[Rows, Columns]:
    """The rows without their features, and the function's columns, sorted by series, origin and horizon."""

    def apply(batch: Rows) -> tuple[Rows, Columns]:
        return batch.without_features(), function(batch)

    batches, results = [], []
    with bar("Forecasting", unit=" rows", unit_scale=True) as progress:
        for batch, columns in marts.map_batches(apply, origins, marts.settings.trained_horizons, until):
            batches.append(batch)
            results.append(columns)
            progress.update(len(batch))
    if not batches:
        raise ShelfcastError(
            f"there are no rows to forecast after {marts.warehouse.label(origins[0])}. "
            "Add the file that lists them, or choose an earlier --cutoff."
        )
    rows = Rows.joined(batches)
    batches.clear()
    order = np.argsort(rows.key)
    rows = rows[order]
    check_one_row_each(rows)
    return rows, {name: np.concatenate([columns[name] for columns in results])[order] for name in results[0]}
