"""From marts to a forecaster, and from that to forecasts with their quantiles and orders."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pkgutil import resolve_name

import numpy as np

from train.errors import ShelfcastError
from train.models.default.blocks import fit_in_blocks
from train.models.default.spread import Spread
from train.models.demand_paths import LEVELS, DemandModel, Outlook, Quantiles, learn_correlation
from train.models.horizon_models import fit_after_pooled
from train.models.marts import Feature, Marts, check_one_row_each
from train.models.orders import OrderPolicy, Orders, fit_order_policy
from train.models.plain.blend import Blend, learn_blend
from train.models.plain.intervals import Calibration, calibrate
from train.models.plain.strategies import Split, Strategy, starts_from_pooled
from train.models.rows import Array, Rows
from train.progress import bar

# Named rather than imported, so that a strategy's libraries load only when it is used.
STRATEGIES = {
    "direct": "train.models.plain.strategies:Direct",
    "pooled": "train.models.plain.strategies:Pooled",
    "total": "train.models.plain.strategies:Total",
    "recursive": "train.models.plain.recursive:Recursive",
    "stack": "train.models.stack.stack:Stack",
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
    calibration: Calibration | Spread
    order_policy: OrderPolicy | None
    demand_model: DemandModel | None = None
    """For orders that are planned with lead times. `order_policy` makes those that arrive at once."""

    def forecast(self, marts: Marts, origin: int, until: int | None = None) -> Forecast:
        """Forecasts from an origin: every series, or with `until` those that can be scored by that period."""
        marts = replace(marts, features=self.features)
        return self.finish(marts, *self.predict(marts, [origin], until))

    def predict(self, marts: Marts, origins: Sequence[int], until: int | None) -> tuple[Rows, dict[str, Array]]:
        def with_spread(batch: Rows, parts: dict[str, Array]) -> Rows:
            return self.calibration.with_spread(batch, marts.features, self.blend.mixed(batch, parts))

        return predict_parts(marts, self.strategies, origins, until, with_spread)

    def outlook(self, forecast: Forecast) -> Outlook:
        assert self.demand_model
        return Outlook(forecast.rows, self.fine_quantiles(forecast, self.demand_model.calibration), self.demand_model)

    def fine_quantiles(self, forecast: Forecast, calibration: Calibration | None) -> Quantiles:
        def at_levels(positions: Array) -> Array:
            rows = forecast.rows[positions]
            if calibration:
                return np.column_stack(list(calibration.quantiles(forecast.units[positions], rows.horizon).values()))
            assert isinstance(self.calibration, Spread)
            centre = self.blend.mixed(rows, {name: units[positions] for name, units in forecast.parts.items()})
            units = self.calibration.at(rows, centre, np.array(LEVELS)[:, None])
            return (units * self.blend.multiplier * rows.open_part).T

        return at_levels

    def finish(self, marts: Marts, rows: Rows, parts: dict[str, Array]) -> Forecast:
        units, quantiles = self.calibration.distribution(rows, self.blend.mixed(rows, parts), self.blend.multiplier)
        orders = self.order_policy.orders(marts, rows, units) if self.order_policy else None
        return Forecast(rows, units, parts, quantiles, orders)


def fit(marts: Marts, cutoff: int) -> tuple[Forecaster, Forecast]:
    """A forecaster that has seen no label after the cutoff, and its forecast of the holdout before it."""
    origins = holdout_origins(marts, cutoff)
    split = Split(origins[0], cutoff)
    if marts.settings.starts_from_baseline:
        blocks = fit_in_blocks(marts, split)
        early, final = Forecaster(marts.features, blocks.as_of_holdout, blocks.blend, blocks.spread, None), blocks.final
        holdout, parts = early.predict(marts, origins, until=cutoff)
    else:
        fitted = fit_strategies(marts, split)
        strategies, final = ({name: pair[side] for name, pair in fitted.items()} for side in (0, 1))
        holdout, parts = predict_parts(marts, strategies, origins, until=cutoff)
        blend = learn_blend(holdout, parts, marts.settings)
        calibration = calibrate(
            holdout.actual, blend.combine(holdout, parts), holdout.horizon, marts.settings.quantiles
        )
        early = Forecaster(marts.features, strategies, blend, calibration, None)

    scored = early.finish(marts, holdout, parts)
    early_policy, policy = fit_order_policy(marts, split, holdout, scored.units)
    if early_policy:
        scored = replace(scored, orders=early_policy.orders(marts, holdout, scored.units))
    demand_model = fit_demand_model(early, scored) if marts.settings.plans_orders else None
    return replace(early, strategies=final, order_policy=policy, demand_model=demand_model), scored


def fit_strategies(marts: Marts, split: Split) -> dict[str, tuple[Strategy, Strategy]]:
    """Plain boosting: each strategy as of the holdout's origin, and as of the cutoff."""
    names = marts.settings.strategies
    follows = marts.settings.resolved.get("start_from_pooled") and {"direct", "pooled"} <= set(names)
    own = [name for name in names if not (follows and name == "direct")]
    fitted = {name: resolve_name(STRATEGIES[name]).fit(marts, split) for name in own}
    if follows:
        fitted["direct"] = (fit_after_pooled(marts, split, fitted["pooled"][0]),) * 2
    return fitted


def fit_demand_model(forecaster: Forecaster, holdout: Forecast) -> DemandModel:
    rows, are_whole, calibration = holdout.rows, forecaster.calibration.are_whole, None
    if isinstance(forecaster.calibration, Calibration):
        calibration = calibrate(rows.actual, holdout.units, rows.horizon, LEVELS)
    correlation = learn_correlation(rows, forecaster.fine_quantiles(holdout, calibration), are_whole)
    return DemandModel(*correlation, are_whole, calibration)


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
    marts: Marts,
    strategies: dict[str, Strategy],
    origins: Sequence[int],
    until: int | None,
    amended: Callable[[Rows, dict[str, Array]], Rows] = lambda batch, _: batch,
) -> tuple[Rows, dict[str, Array]]:
    predictors = {name: strategy.predictor(marts, origins, until) for name, strategy in strategies.items()}
    after_pooled = [name for name, strategy in strategies.items() if starts_from_pooled(strategy)]

    def predicted(batch: Rows) -> tuple[Rows, list[Array]]:
        parts: dict[str, Array] = {}
        for name, predict in predictors.items():
            parts[name] = predict(replace(batch, baseline=parts["pooled"]) if name in after_pooled else batch)
        return amended(batch, parts).without_features(), list(parts.values())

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
