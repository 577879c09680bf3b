"""Compares variants of the method by one metric, on the same folds."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from train.errors import ShelfcastError
from train.forecasting.forecaster import Forecast
from train.models.marts import Marts
from train.scoring.backtest import fold_origins
from train.scoring.scores import mean_score, score

USUAL_FOLDS = 2


def folds_that_fit(marts: Marts, at_most: int) -> list[int]:
    """The origins of as many folds as the history has room for."""
    for folds in range(at_most, 0, -1):
        with suppress(ShelfcastError):
            return fold_origins(marts, folds)
    return []


def mean_metric(marts: Marts, forecasts: Iterable[Forecast]) -> float:
    metric = marts.settings.metric
    value = mean_score([entry for forecast in forecasts for entry in score(marts, forecast)], metric)
    if value is None or not np.isfinite(value):
        raise ShelfcastError(
            f'metric "{metric}" has no value on these folds: they have no demand, or the settings leave out '
            "what it scores. Choose another --metric."
        )
    return value


def gain(metric: str, before: float, after: float) -> float:
    """Above zero if `after` is the better score."""
    return after - before if metric == "profit" else before - after
