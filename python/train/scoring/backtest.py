"""Forecasts from earlier cutoffs, all from one build of the marts."""

from collections.abc import Iterator

from train.errors import ShelfcastError
from train.models.forecaster import Forecast, fit
from train.models.marts import Marts


def fold_origins(marts: Marts, folds: int) -> list[int]:
    """The latest origins that are a whole horizon apart, and from the cutoff, oldest first."""
    warehouse, stride = marts.warehouse, marts.settings.stride
    origins = [warehouse.cutoff - fold * stride for fold in range(folds, 0, -1)]
    (oldest,) = warehouse.rows("select min(origin) from origins")[0]
    possible = max(0, (warehouse.cutoff - oldest - 2 * marts.settings.cycle) // stride)
    if folds > possible:
        raise ShelfcastError(
            f"too little history for {folds} folds that are {stride} periods apart: there is room for {possible}. "
            "Pass fewer --folds, or shorten the horizon."
        )
    return origins


def backtest(marts: Marts, origins: list[int], gap: int = 0) -> Iterator[Forecast]:
    """Each fold trains on labels up to `gap` periods before its origin, as a model that has aged would."""
    for origin in origins:
        if origin - gap <= marts.warehouse.first_period:
            raise ShelfcastError(f"a gap of {gap} periods leaves nothing to train on. Pass a smaller --gap.")
        forecaster, _ = fit(marts, origin - gap)
        yield forecaster.forecast(marts, origin, until=marts.warehouse.cutoff)
