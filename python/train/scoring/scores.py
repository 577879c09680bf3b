"""Scores a forecast beside the simple baselines: overall, by horizon, and for slow and fast sellers."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from train.forecasting.forecaster import Forecast
from train.models.blend import with_baselines
from train.models.marts import Marts
from train.models.rows import Array, Rows
from train.scoring import metrics
from train.scoring.hierarchy import scaled_errors

METRICS = (
    *("nwrmsle", "rmsle", "rmse", "mae", "wape", "bias", "rmsse", "wrmsse"),
    *("coverage", "pinball", "profit", "profit_share"),
)
SCHEMA = pa.schema(
    [
        ("origin", pa.int32()),
        ("model", pa.string()),
        ("slice", pa.string()),
        ("horizon", pa.int32()),
        ("row_count", pa.int64()),
        *((name, pa.float64()) for name in METRICS),
    ]
)
NEAR_HORIZONS = 5
Score = dict[str, Any]


def score(marts: Marts, forecast: Forecast) -> list[Score]:
    """One score per model and slice. The model `shelfcast` is the forecast itself."""
    rows = forecast.rows
    strategies = forecast.parts if len(forecast.parts) > 1 else {}
    models = with_baselines(
        rows, {"shelfcast": forecast.units} | {n: u * rows.open_part for n, u in strategies.items()}
    )
    if marts.settings.resolved["has_baseline"]:
        models["baseline"] = rows.baseline * rows.open_part
    overall = overall_scores(marts, forecast, models)
    scores = []
    for name, horizon, chosen in slices(rows):
        actual, weight = rows.actual[chosen], rows.weight[chosen]
        for model, units in models.items():
            place = {"origin": int(rows.origin.min()), "model": model, "slice": name, "horizon": horizon}
            scores.append(place | point_scores(actual, units[chosen], weight))
            if model == "shelfcast":
                scores[-1] |= interval_scores(actual, {level: q[chosen] for level, q in forecast.quantiles.items()})
            if name == "all":
                scores[-1] |= overall[model]
    return scores


def slices(rows: Rows) -> Iterator[tuple[str, int | None, Array]]:
    last = int(rows.horizon.max())
    named = {"all": np.ones(len(rows), bool)}
    if last > NEAR_HORIZONS:
        named[f"horizons 1-{NEAR_HORIZONS}"] = rows.horizon <= NEAR_HORIZONS
        named[f"horizons {NEAR_HORIZONS + 1}-{last}"] = rows.horizon > NEAR_HORIZONS
    named |= {"slow sellers": rows.moving_average < 1, "fast sellers": rows.moving_average >= 1}
    yield from ((name, None, chosen) for name, chosen in named.items() if chosen.any())
    yield from (("horizon", int(horizon), rows.horizon == horizon) for horizon in np.unique(rows.horizon))


def point_scores(actual: Array, units: Array, weight: Array) -> Score:
    measures = (metrics.rmsle, metrics.rmse, metrics.mae, metrics.wape, metrics.bias)
    return {
        "row_count": len(actual),
        "nwrmsle": metrics.rmsle(actual, units, weight if weight.any() else None),
        **{measure.__name__: measure(actual, units) for measure in measures},
    }


def interval_scores(actual: Array, quantiles: dict[float, Array]) -> Score:
    """Pinball loss is the mean over all quantiles. Coverage is of p10 to p90, or else of the outermost two."""
    if not quantiles:
        return {}
    scores = {"pinball": float(np.mean([metrics.pinball(actual, q, level) for level, q in quantiles.items()]))}
    if len(quantiles) > 1:
        lower, upper = scored_range(list(quantiles))
        scores["coverage"] = metrics.coverage(actual, quantiles[lower], quantiles[upper])
    return scores


def scored_range(levels: list[float]) -> tuple[float, float]:
    return (0.1, 0.9) if {0.1, 0.9} <= set(levels) else (min(levels), max(levels))


def overall_scores(marts: Marts, forecast: Forecast, models: dict[str, Array]) -> dict[str, Score]:
    """Scores of a whole horizon, which a holdout has only from its first origin."""
    settings, rows, orders = marts.settings, forecast.rows, forecast.orders
    scores: dict[str, Score] = {model: {} for model in models}
    first = rows.origin == rows.origin.min()
    if settings.level_columns or settings.metric.endswith("rmsse"):
        scores |= scaled_errors(marts.warehouse, rows[first], {model: u[first] for model, u in models.items()})
    if orders and settings.underage_cost and settings.overage_cost:
        totals, summed = rows[first].totals(settings.cover_periods, *(units[first] for units in models.values()))
        terms = (totals.unit_value, settings.underage_cost, settings.overage_cost)
        perfect = metrics.profit(totals.actual, totals.actual, *terms)
        for model, order in (dict(zip(models, summed, strict=True)) | {"shelfcast": orders.demand_to_cover}).items():
            earned = metrics.profit(totals.actual, np.round(order), *terms)
            scores[model] |= {"profit": earned, "profit_share": metrics.share(earned, perfect)}
    return scores


def mean_score(scores: list[Score], metric: str, model: str = "shelfcast", slice: str = "all") -> float | None:
    """A metric's mean over the origins that were scored."""
    values = [s[metric] for s in scores if (s["model"], s["slice"]) == (model, slice) and s.get(metric) is not None]
    return float(np.mean(values)) if values else None
