"""The whole method: fit on a holdout, learn the blend and the intervals there, and fit again up to the cutoff."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pkgutil import resolve_name

import numpy as np

from train.errors import ShelfcastError
from train.models.blend import Blend, learn_blend
from train.models.intervals import Calibration, calibrate
from train.models.marts import Feature, Marts, check_one_row_each
from train.models.orders import OrderPolicy, Orders, fit_order_policy
from train.models.rows import Array, Rows
from train.models.strategies import Split, Strategy
from train.progress import bar

# Named rather than imported, so that a strategy's libraries load only when it is used.
STRATEGIES = {
    "direct": "train.models.strategies:Direct",
    "pooled": "train.models.strategies:Pooled",
    "total": "train.models.strategies:Total",
    "recursive": "train.models.recursive:Recursive",
    "stack": "train.models.stack:Stack",
}
HOLDOUT_ROWS = 600


@dataclass(frozen=True)
class Forecast:
    rows: Rows
    """Sorted by series, origin and horizon, without features."""
    units: Array
    parts: dict[str, Array]
    """What each strategy forecast."""
    quantiles: dict[float, Array]
    orders: Orders | None


@dataclass(frozen=True)
class Forecaster:
    features: list[Feature]
    strategies: dict[str, Strategy]
    blend: Blend
    calibration: Calibration
    order_policy: OrderPolicy | None

    def forecast(self, marts: Marts, origin: int, until: int | None = None) -> Forecast:
        """Forecasts from an origin: every series, or with `until` those that can be scored by that period."""
        marts = replace(marts, features=self.features)
        return self.finish(marts, *predict_parts(marts, self.strategies, [origin], until))

    def finish(self, marts: Marts, rows: Rows, parts: dict[str, Array]) -> Forecast:
        units = self.blend.combine(rows, parts)
        orders = self.order_policy.orders(marts, rows, units) if self.order_policy else None
        return Forecast(rows, units, parts, self.calibration.quantiles(units, rows.horizon), orders)


def fit(marts: Marts, cutoff: int) -> tuple[Forecaster, Forecast]:
    """A forecaster that has seen no label after the cutoff, and its forecast of the holdout before it."""
    origins = holdout_origins(marts, cutoff)
    split = Split(origins[0], cutoff)
    early, final = {}, {}
    for name in marts.settings.strategies:
        early[name], final[name] = resolve_name(STRATEGIES[name]).fit(marts, split)

    holdout, parts = predict_parts(marts, early, origins, until=cutoff)
    blend = learn_blend(holdout, parts, marts.settings)
    units = blend.combine(holdout, parts)
    calibration = calibrate(holdout.actual, units, holdout.horizon, marts.settings.quantiles)
    early_policy, policy = fit_order_policy(marts, split, holdout, units)

    as_of_holdout = Forecaster(marts.features, early, blend, calibration, early_policy)
    return replace(as_of_holdout, strategies=final, order_policy=policy), as_of_holdout.finish(marts, holdout, parts)


def holdout_origins(marts: Marts, cutoff: int) -> list[int]:
    """The holdout is one horizon long: longer where series are few, and shorter where history is."""
    warehouse, cycle = marts.warehouse, marts.settings.cycle
    origins = warehouse.origins(before=cutoff)
    weeks = (cutoff - min(origins, default=cutoff) + cycle - 1) // cycle
    if weeks < 2:
        raise ShelfcastError(
            f"too little history before {warehouse.label(cutoff)} to train and to check the result. "
            "Choose a later cutoff, fewer folds or a shorter horizon."
        )
    (series,) = warehouse.rows(f"select count(*) from series where known_from <= {cutoff}")[0]
    for_few_series = min(HOLDOUT_ROWS // max(1, series * cycle), weeks // 4) * cycle
    earliest = cutoff - weeks // 2 * cycle
    wanted = max(earliest, cutoff - max(marts.settings.holdout_length, for_few_series))
    whole = [origin for origin, has_every_series in origins.items() if has_every_series and origin >= earliest]
    first = max((origin for origin in whole if origin <= wanted), default=None)
    if first is None:
        first = min(whole or origins, key=lambda origin: abs(origin - wanted))
    return [first, *(origin for origin in whole if origin > first)]


def predict_parts(
    marts: Marts, strategies: dict[str, Strategy], origins: Sequence[int], until: int | None
) -> tuple[Rows, dict[str, Array]]:
    predictors = {name: strategy.predictor(marts, origins, until) for name, strategy in strategies.items()}

    def predicted(batch: Rows) -> tuple[Rows, list[Array]]:
        return batch.without_features(), [predict(batch) for predict in predictors.values()]

    batches, predictions = [], []
    with bar("Forecasting", unit=" rows", unit_scale=True) as progress:
        for batch, units in marts.map_batches(predicted, origins, marts.settings.trained_horizons, until):
            predictions.append(units)
            batches.append(batch)
            progress.update(len(batch))
    if not batches:
        raise ShelfcastError(
            f"there are no rows to forecast after {marts.warehouse.label(origins[0])}. "
            "Add the file that lists them, or choose an earlier --cutoff."
        )
    rows = Rows.joined(batches)
    batches.clear()
    order = np.argsort(rows.key)
    check_one_row_each(rows := rows[order])
    return rows, dict(zip(predictors, np.concatenate(predictions, axis=1)[:, order], strict=True))
