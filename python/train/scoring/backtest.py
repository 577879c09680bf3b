"""Forecasts from earlier cutoffs, all from one build of the marts."""

from collections.abc import Iterator

from train.errors import ShelfcastError
from train.forecasting.forecaster import Forecast, Forecaster, fit
from train.models.marts import Marts
from train.plurals import counted


def fold_origins(marts: Marts, folds: int) -> list[int]:
    """The latest origins that are a whole horizon apart, and from the cutoff, oldest first."""
    warehouse, step = marts.warehouse, marts.settings.fold_step
    latest = warehouse.cutoff - marts.settings.holdout_length
    (oldest,) = warehouse.rows("select min(origin) from origins")[0]
    possible = max(0, (latest - oldest - 2 * marts.settings.cycle) // step + 1)
    if folds > possible:
        raise ShelfcastError(
            f"too little history for {folds} folds that are {step} periods apart: there is room for {possible}. "
            "Pass fewer --folds, or shorten the horizon."
        )
    origins = [latest - fold * step for fold in reversed(range(folds))]
    if not all(map(warehouse.origins(before=warehouse.cutoff).get, origins)):
        raise ShelfcastError(
            f"the marts do not have every series at {folds} earlier cutoffs. "
            f'Build them with the setting "backtest_folds" at {folds}, or leave out --no-build.'
        )
    return origins


def backtest(marts: Marts, origins: list[int], gap: int = 0) -> Iterator[Forecast]:
    for _, _, forecast in fitted_folds(marts, origins, gap):
        yield forecast


def fitted_folds(marts: Marts, origins: list[int], gap: int) -> Iterator[tuple[Forecaster, Forecast, Forecast]]:
    """Each fold trains on labels up to `gap` periods before its origin, as a model that has aged would.

    It gives its forecaster, the holdout of that, and the forecast.
    """
    for origin in origins:
        if origin - gap <= marts.warehouse.first_period:
            raise ShelfcastError(f"a gap of {counted(gap, 'period')} leaves nothing to train on. Pass a smaller --gap.")
        forecaster, holdout = fit(marts, origin - gap)
        yield forecaster, holdout, forecaster.forecast(marts, origin, until=marts.warehouse.cutoff)
