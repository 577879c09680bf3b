"""Turns overrides into units. The build has decided which override sets which series and days."""

from dataclasses import dataclass, fields

import numpy as np

from train.build.warehouse import Warehouse
from train.models.rows import Array, Rows, ratio, row_key


@dataclass(frozen=True)
class Claims:
    """The rows of `override_cells`, the most specific override first. A cell is one series on a stretch of days."""

    override_id: Array
    cell: Array
    """Numbered from 0. Overrides that overlap claim the same cell."""
    series_id: Array
    horizon: Array
    """0 before the horizon, and beyond it."""
    days: Array
    days_in_period: Array
    wins: Array
    units: Array
    """NaN where the override gives a factor."""
    factor: Array

    @classmethod
    def of(cls, warehouse: Warehouse) -> "Claims":
        table = warehouse.table("""
            select override_id, dense_rank() over (order by series_id, cells.first_day) - 1, series_id,
                coalesce(horizon, 0), day_count::double, coalesce(days_in_period, 0)::double, wins, units, factor
            from override_cells as cells join override_rows using (override_id)
            order by precedence, series_id, cells.first_day
        """)
        return cls(*(column.to_numpy() for column in table.columns))

    def __getitem__(self, which: Array) -> "Claims":
        return Claims(*(getattr(self, field.name)[which] for field in fields(self)))


@dataclass(frozen=True)
class Shares:
    """What the overrides set within the horizon. Each array has one value for each cell there."""

    override_id: Array
    row: Array
    """The position of the cell's forecast."""
    part: Array
    """The share of that forecast's period that the cell covers."""
    units: Array
    missed_totals: list[int]
    """The overrides whose total cannot hold beside the more specific ones."""

    @classmethod
    def none(cls) -> "Shares":
        return cls(np.empty(0, np.int32), np.empty(0, int), np.empty(0), np.empty(0), [])


def shared_out(claims: Claims, rows: Rows, forecast: Array) -> Shares:
    """`rows` are those of one origin, and `forecast` is the models' for them."""
    if not len(claims.cell):
        return Shares.none()
    wanted, keys = row_key(claims.series_id, rows.origin[:1], claims.horizon), rows.key
    row = np.searchsorted(keys, wanted).clip(max=len(rows) - 1)
    is_forecast = keys[row] == wanted
    part = ratio(claims.days, claims.days_in_period)
    modelled = np.where(is_forecast, forecast[row] * part, usual_units(claims, rows, forecast))
    is_open = ~is_forecast | rows.is_open[row]

    by_cell, missed_totals = np.zeros(claims.cell.max() + 1), []
    for positions in np.split(np.arange(len(row)), np.flatnonzero(np.diff(claims.override_id)) + 1):
        own = claims[positions]
        total, won = own.units[0], own.cell[own.wins]
        if np.isnan(total):
            by_cell[won] = modelled[positions][own.wins] * own.factor[0]
            continue
        weights = weights_of(own, modelled[positions], is_forecast[positions], is_open[positions])
        left = max(0, total - by_cell[own.cell[~own.wins]].sum())
        by_cell[won] = left * weights / (weights.sum() or 1)
        if is_forecast[positions].any() and not np.isclose(by_cell[own.cell].sum(), total):
            missed_totals.append(int(own.override_id[0]))
    applied = claims.wins & is_forecast
    return Shares(
        claims.override_id[applied], row[applied], part[applied], by_cell[claims.cell[applied]], missed_totals
    )


def usual_units(claims: Claims, rows: Rows, forecast: Array) -> Array:
    """What stands in for the forecast on days that have none: the series' mean over the horizon."""
    size = max(claims.series_id.max(), rows.series_id.max()) + 1
    per_period = ratio(np.bincount(rows.series_id, forecast, size), np.bincount(rows.series_id, minlength=size))
    days_in_period = claims.days_in_period.max() or 1
    return per_period[claims.series_id] * claims.days / days_in_period


def weights_of(own: Claims, modelled: Array, is_forecast: Array, is_open: Array) -> Array:
    """The proportions in which one override's total goes to the cells that it wins."""
    weights, days, inside, is_open = (each[own.wins] for each in (modelled, own.days, is_forecast, is_open))
    if not weights.any():
        return days * is_open if is_open.any() else days
    if weights[inside].any() and not inside.all():
        # Days outside the horizon take as much as those inside, so that a total runs down evenly as they pass.
        outside = weights[~inside] if weights[~inside].any() else days[~inside]
        per_day = weights[inside].sum() / days[inside].sum()
        weights[~inside] = outside / outside.sum() * per_day * days[~inside].sum()
    return weights
