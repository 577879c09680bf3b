"""Terms, stock and forecasts small enough to work with by hand."""

from dataclasses import fields

import numpy as np

from train.models.rows import Rows
from train.ordering.demand_paths import KNOTS, DemandModel, Outlook
from train.ordering.terms import Supply, Terms

USUAL = {"lead_time": 0, "service_level": np.nan, "underage_cost": np.nan, "overage_cost": 0.0, "holding_cost": 0.0}
USUAL |= {"pack_size": 1.0, "minimum_order": 0.0, "unit_value": 1.0, "cover": 1, "step": 1.0, "is_whole": True}


def terms_of(count=1, **given):
    return Terms(np.arange(count), **{name: np.broadcast_to(v, count) for name, v in (USUAL | given).items()})


def supply_of(stock=0, incoming=(), count=1):
    due = np.zeros((count, 30))
    due[:, : len(incoming)] = incoming
    return Supply(np.broadcast_to(stock, count).astype(float), due)


def rows_of(actual, origin=0, mean=0.0):
    """`actual` is by series and horizon."""
    series, horizon = np.indices(actual.shape).reshape(2, -1)
    columns = {field.name: np.zeros(actual.size) for field in fields(Rows)}
    columns |= {"series_id": series, "origin": np.full(actual.size, origin), "horizon": horizon + 1}
    return Rows(**columns | {"actual": actual.ravel(), "moving_average": np.full(actual.size, mean)})


def normal_outlook(actual, mean, deviation, correlation=0.0, origin=0):
    """A forecast that knows the true distribution of a normal demand."""
    quantiles = (mean + deviation * KNOTS).clip(0)
    model = DemandModel(correlation, persistence=1.0)
    return Outlook(rows_of(actual, origin, mean), lambda positions: np.tile(quantiles, (len(positions), 1)), model)
