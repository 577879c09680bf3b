"""Orders for every series from one origin, a few hundred series at a time so that memory stays bounded."""

import numpy as np

from train.models.rows import Array, Rows
from train.ordering.planned.demand_paths import Outlook, Sample
from train.ordering.planned.policy import Decision, decide
from train.ordering.planned.terms import Supply, Terms

FEWEST_PATHS, MOST_PATHS = 256, 2048
# Series times periods times paths: in all, as far as the fewest paths allow, and at one time.
ALL_CELLS, CHUNK_CELLS = 100_000_000, 1_000_000


def plan(outlook: Outlook, terms: Terms, supply: Supply, cover: int) -> Decision:
    rows, model = outlook.rows, outlook.model
    periods = int(terms.lead_time.max(initial=0)) + cover
    paths = 2 ** int(np.log2(np.clip(ALL_CELLS // max(1, len(terms) * periods), FEWEST_PATHS, MOST_PATHS)))
    sample = Sample.of(model.scores(periods + cover, paths))
    row_at = by_period(rows, terms, np.arange(len(rows), dtype=np.int32), periods, absent=-1)

    decision = Decision.empty(len(terms))
    for lead_time in np.unique(terms.lead_time).tolist():
        alike, span = np.flatnonzero(terms.lead_time == lead_time), lead_time + cover
        size = max(1, CHUNK_CELLS // (span * paths))
        for chunk in np.split(alike, range(size, len(alike), size)):
            positions = row_at[chunk, :span].T
            demand = outlook.paths(positions, sample[:span])
            next_demand = None
            if lead_time and terms.holding_cost[chunk].any():
                # The horizon may end with this cover, so the next is taken to be like it.
                next_demand = outlook.paths(positions[lead_time:], sample[span : span + cover]).sum(axis=0)
            decision.put(chunk, decide(demand, lead_time, supply[chunk], terms[chunk], next_demand))
    return decision


def by_period(rows: Rows, terms: Terms, values: Array, periods: int, absent: float = 0) -> Array:
    """The rows' values by series of the terms, and by period after the origin."""
    wanted = (rows.horizon <= periods) & np.isin(rows.series_id, terms.series_id)
    table = np.full((len(terms), periods), absent, values.dtype)
    table[np.searchsorted(terms.series_id, rows.series_id[wanted]), rows.horizon[wanted] - 1] = values[wanted]
    return table
