"""Error measures, as pure functions of arrays."""

import numpy as np

from train.models.rows import Array


def rmse(actual: Array, forecast: Array) -> float:
    return float(np.sqrt(np.mean((forecast - actual) ** 2)))


def mae(actual: Array, forecast: Array) -> float:
    return float(np.mean(np.abs(forecast - actual)))


def wape(actual: Array, forecast: Array) -> float | None:
    return share(np.abs(forecast - actual).sum(), actual.sum())


def bias(actual: Array, forecast: Array) -> float | None:
    """How far the total forecast is above total demand, as a share of it."""
    return share((forecast - actual).sum(), actual.sum())


def rmsle(actual: Array, forecast: Array, weight: Array | None = None) -> float:
    """With weights, this is NWRMSLE."""
    return float(np.sqrt(np.average((np.log1p(forecast) - np.log1p(actual)) ** 2, weights=weight)))


def coverage(actual: Array, lower: Array, upper: Array) -> float:
    return float(np.mean((lower <= actual) & (actual <= upper)))


def pinball(actual: Array, quantile: Array, level: float) -> float:
    return float(np.mean(np.maximum(level * (actual - quantile), (level - 1) * (actual - quantile))))


def profit(actual: Array, order: Array, value: Array, underage_cost: float, overage_cost: float) -> float:
    """Each unit sold earns the underage cost, and each unit left over loses the overage cost, times its value."""
    sold = np.minimum(order, actual)
    return float(np.sum(value * (underage_cost * sold - overage_cost * (order - sold))))


def share(part: float, whole: float) -> float | None:
    return float(part / whole) if whole else None
