"""Models that were saved when an order without a lead time or packs was not planned on paths of demand."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from train.models.default.spread import Spread
from train.models.marts import Marts
from train.models.plain.intervals import Calibration
from train.models.rows import Array, Rows
from train.ordering.correlation import USUAL_CORRELATION
from train.ordering.demand_paths import KNOTS, LEVELS, DemandModel
from train.ordering.order_model import CoverModel, Orders
from train.ordering.planned import Planned


@dataclass(frozen=True)
class CalibratedTotal:
    """A multiple of the summed forecasts."""

    calibration: Calibration

    def orders(self, marts: Marts, rows: Rows, units: Array) -> Orders:
        totals, (expected,) = rows.totals(marts.settings.cover_periods, units)
        (quantity,) = self.calibration.quantiles(expected, np.ones(len(totals), int)).values()
        return Orders(totals, expected, np.round(quantity))

    def notes(self, marts: Marts) -> list[str]:
        return [
            "These models order as an earlier version did, with one margin for fast and slow sellers. "
            "Train new ones with `python -m train run` to give each series its own."
        ]


def earlier_ordering(
    saved: dict[str, Any], distribution: Calibration | Spread, order_model: CoverModel | None
) -> Planned | None:
    """The quantities stay as they were. Paths only supply the figures beside them."""
    calibration = saved.get("order_calibration")
    cover_model = order_model or (CalibratedTotal(Calibration(**calibration)) if calibration else None)
    if not cover_model:
        return None
    return Planned(DemandModel(USUAL_CORRELATION, persistence=1.0), at_path_levels(distribution), cover_model)


def at_path_levels(distribution: Calibration | Spread) -> Calibration | Spread:
    """A calibration was saved at the published levels only, so the others are read off a line through those."""
    if isinstance(distribution, Spread):
        return replace(distribution, levels=LEVELS)
    known = dict(zip(distribution.levels, distribution.multipliers, strict=True)) | {0.5: distribution.medians}
    levels = sorted(known)
    scores, by_bin = ndtri(levels), np.transpose([known[level] for level in levels])
    beyond = KNOTS - KNOTS.clip(scores[0], scores[-1])
    slopes = np.ptp(by_bin, axis=1) / (np.ptp(scores) or 1)
    multipliers = np.array([np.interp(KNOTS, scores, each) for each in by_bin]) + np.outer(slopes, beyond)
    return replace(distribution, levels=LEVELS, multipliers=multipliers.clip(0).T.tolist())
