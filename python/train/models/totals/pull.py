"""Moves each series part of the way to the forecast of its total.

A total shows better than its noisy members which periods will be high and which low, so they follow it in that. They
keep their own level: it knows which of them have stopped, started or stepped.

A total cannot know what a plan for one member will do, so plans stay out of the comparison. The total is forecast on
its usual plans, and is compared with the members whose plans are as usual: each against their baselines.
"""

from dataclasses import replace

import numpy as np

from train.models.distribution import Distribution, Estimate
from train.models.marts import Marts, among
from train.models.rows import Array, Rows, ratio, row_key
from train.models.totals.model import WHOLE_SHOP, Totals, has_totals, is_plan_effect
from train.sql import quoted

# A plan is unusual if it is likely to move demand by a twentieth, or moves the price by a fiftieth.
TELLING_EFFECT, TELLING_PRICE_CHANGE = 0.05, 0.02
# A total that differs from its members by more than this share counts as if it differed by that.
LARGEST_GAP = 0.25
# Steady members know their own weeks and seasons. Those that change by 30% from cycle to cycle get half of the pull.
NOISY = 0.3


def pulled(marts: Marts, totals: Totals | None, estimate: Estimate, distribution: Distribution) -> Estimate:
    """A series follows its group, or else the whole shop. One without history follows neither."""
    if not (totals and totals.share and has_totals(marts)):
        return estimate
    rows, origins = estimate.rows, np.unique(estimate.rows.origin).tolist()
    total_rows, total_units = totals.on_usual_plans(marts, origins)
    if not len(total_rows):
        return estimate
    members = marts.warehouse.table(members_query(marts, origins))
    total_id, series_id, origin, horizon, baseline, is_planned = (column.to_numpy() for column in members.columns)
    total, has_total = positions(total_rows, row_key(total_id, origin, horizon))
    row, has_row = positions(rows, row_key(series_id, origin, horizon))

    def by_total(values: Array, counts: Array) -> Array:
        return np.bincount(total[counts], values[counts], minlength=len(total_rows))

    is_open = has_total & has_row & rows.is_open[row]
    is_usual = is_open & ~is_planned
    of_all, of_open, of_usual = (by_total(baseline, counts) for counts in (has_total, is_open, is_usual))
    usual_units = by_total(distribution.mean(estimate.centre, estimate.error_size)[row], is_usual)
    gap = gap_in_time(total_rows, total_units * ratio(of_usual, of_all), usual_units)
    noise = ratio(by_total(baseline * rows.noise[row], is_open), of_open)
    # The fewer members are on their usual plans, the less they speak for the others.
    share = totals.share * noise**2 / (noise**2 + NOISY**2) * ratio(of_usual, of_open)
    move = share * gap
    # Those shares differ from period to period, which must not shift the level either.
    move -= over_horizon(total_rows, move * of_open, of_open)

    pull = np.ones(len(rows))
    for follows in (is_open & (total_id == WHOLE_SHOP), is_open & (total_id != WHOLE_SHOP)):
        pull[row[follows]] = 1 + move[total[follows]]
    return replace(estimate, pull=pull)


def gap_in_time(total_rows: Rows, total_units: Array, member_units: Array) -> Array:
    """How far each total lies above its members in each period, as a share, once both add up alike over the horizon."""
    total_units = np.where(member_units > 0, total_units, 0)
    to_their_sum = over_horizon(total_rows, member_units, total_units)
    gap = ratio(total_units * to_their_sum - member_units, member_units)
    return np.where(to_their_sum > 0, gap, 0).clip(-LARGEST_GAP, LARGEST_GAP)


def over_horizon(rows: Rows, above: Array, below: Array) -> Array:
    """For each row, the ratio of two sums over all horizons of its series and origin."""
    _, outlook = np.unique(rows.origin_key, return_inverse=True)
    return ratio(np.bincount(outlook, above), np.bincount(outlook, below))[outlook]


def members_query(marts: Marts, origins: list[int]) -> str:
    """The rows of each total's members that have a history, in a fixed order."""
    names = {feature.name for feature in marts.features}
    unusual = [f"abs({quoted(f.name)}) > {TELLING_EFFECT}" for f in marts.features if is_plan_effect(f)]
    # A series that has never had a promotion, or another price, has no effect to show for one.
    if "promo" in names:
        unusual.append("promo > 0")
    if "planned_against_last" in names:
        unusual.append(f"abs(planned_against_last - 1) > {TELLING_PRICE_CHANGE}")
    return f"""
        select total_id, series_id, origin, horizon, baseline, is_planned
        from (
            select series_id, origin, horizon, baseline_units::double as baseline,
                coalesce({" or ".join(unusual) or "false"}, false) as is_planned
            from {marts.mart} where {among("origin", origins)}
        )
        join total_members using (series_id) where start_period <= origin
        order by total_id, series_id, origin, horizon
    """


def positions(rows: Rows, keys: Array) -> tuple[Array, Array]:
    """Where each key lies among sorted rows, and whether it is there at all."""
    known = rows.key
    position = np.searchsorted(known, keys).clip(max=len(known) - 1)
    return position, known[position] == keys


def with_fellow_members(marts: Marts, series: Array) -> Marts:
    """Marts with just the series on which the pull of these depends."""
    followed = f"""
        select min(total_id) from total_members
        where series_id in (select unnest({series.tolist()}::int[])) group by series_id
    """
    fellows = f"select series_id from total_members where total_id in ({followed})"
    return replace(marts, mart=f"(from feature_rows where series_id in ({fellows}) or series_id = {series[0]})")
