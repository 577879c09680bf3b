"""Orders for every series from one origin, a few hundred series at a time so that memory stays bounded."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from train.models.rows import Array, Rows
from train.ordering.demand_paths import Outlook, Sample, mean_pace
from train.ordering.policy import DECIMALS, Decision, decide
from train.ordering.terms import Supply, Terms

FEWEST_PATHS, MOST_PATHS = 256, 2048
# Series times periods times paths: in all, as far as the fewest paths allow, and at one time.
ALL_CELLS, CHUNK_CELLS = 100_000_000, 1_000_000


def plan(outlook: Outlook, terms: Terms, supply: Supply, to_cover: Array | None = None) -> Decision:
    """`to_cover` is each series' demand to cover, where a model and not the paths is to say it."""
    rows, periods = outlook.rows, terms.longest_span
    paths = 2 ** int(np.log2(np.clip(ALL_CELLS // max(1, len(terms) * periods), FEWEST_PATHS, MOST_PATHS)))
    carries_over = (terms.lead_time > 0) & (terms.holding_cost > 0)
    with_next_cover = periods + int(terms.cover[carries_over].max(initial=0))
    row_at = by_period(rows, terms, np.arange(len(rows), dtype=np.int32), periods, absent=-1)
    has_row = row_at >= 0
    pace = mean_pace(rows.level[row_at[has_row]], np.nonzero(has_row)[0], len(terms))
    classes = np.searchsorted(outlook.model.pace_edges, pace)

    decision = Decision.empty(len(terms), periods)
    for number in np.unique(classes).tolist():
        sample = Sample.of(outlook.model.of_class(number).scores(with_next_cover, paths))
        for chunk, lead_time, span in chunks(terms, classes == number, paths):
            positions, is_whole, step = row_at[chunk, :span].T, terms.is_whole[chunk], terms.step[chunk]
            # The policy counts in whole steps, so that grams of saffron are planned as pallets of milk are.
            per_step = (1 / step).astype(np.float32)[:, None]
            demand, next_demand = outlook.paths(positions, sample[:span], is_whole) * per_step, None
            if carries_over[chunk].any():
                # The horizon may end with this cover, so the next is taken to be like it.
                later = sample[span : 2 * span - lead_time]
                next_demand = outlook.paths(positions[lead_time:], later, is_whole).sum(axis=0) * per_step
            wanted = None if to_cover is None else to_cover[chunk] / step
            part = decide(demand, lead_time, *in_steps(supply[chunk], terms[chunk]), next_demand, wanted)
            decision.put(chunk, part.in_units(step))
    return decision


def chunks(terms: Terms, is_chosen: Array, paths: int) -> Iterator[tuple[Array, int, int]]:
    """Positions of series that can be planned together, with the lead time and the span that they share."""
    for lead_time, span in np.unique(np.column_stack([terms.lead_time, terms.span])[is_chosen], axis=0).tolist():
        alike = np.flatnonzero(is_chosen & (terms.lead_time == lead_time) & (terms.span == span))
        size = max(1, CHUNK_CELLS // (span * paths))
        for chunk in np.split(alike, range(size, len(alike), size)):
            yield chunk, lead_time, span


def in_steps(supply: Supply, terms: Terms) -> tuple[Supply, Terms]:
    pack_size, minimum = (np.round(units / terms.step, DECIMALS) for units in (terms.pack_size, terms.minimum_order))
    return (
        Supply(supply.stock / terms.step, supply.incoming / terms.step[:, None]),
        replace(terms, pack_size=pack_size, minimum_order=minimum),
    )


def by_period(rows: Rows, terms: Terms, values: Array, periods: int, absent: float = 0) -> Array:
    """The rows' values by series of the terms, and by period after the origin."""
    wanted = (rows.horizon <= periods) & np.isin(rows.series_id, terms.series_id)
    table = np.full((len(terms), periods), absent, values.dtype)
    table[np.searchsorted(terms.series_id, rows.series_id[wanted]), rows.horizon[wanted] - 1] = values[wanted]
    return table
