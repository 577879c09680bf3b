"""The orders' replay in a backtest: each fold's models order from their origin up to the next fold's."""

from collections.abc import Iterator

import numpy as np

from train.forecasting.forecaster import Forecaster
from train.models.marts import Marts
from train.ordering.demand_paths import Outlook
from train.ordering.replay import Replay
from train.ordering.terms import read_terms


def new_replay(marts: Marts, first_origin: int) -> Replay | None:
    settings = marts.settings
    if not settings.ordering or not len(terms := read_terms(marts.warehouse, "is_replayed")):
        return None
    margin = settings.resolved["rule_margin"]
    return Replay(terms, first_origin, settings.cycle if margin is None else margin)


def replay_fold(replay: Replay, marts: Marts, forecaster: Forecaster, origins: list[int], origin: int) -> None:
    """Plays the orders that fall to the fold at `origin`. The macro replay_ages has built features for the same."""
    cutoff = marts.warehouse.cutoff
    end = min((later for later in origins if later > origin), default=cutoff)
    replay.play(outlooks(marts, forecaster, replay.reviews(origin, end)), until=cutoff)


def outlooks(marts: Marts, forecaster: Forecaster, origins: list[int]) -> Iterator[Outlook]:
    assert forecaster.ordering
    for origin in origins:
        estimate = forecaster.estimate(marts, origin)
        known = marts.warehouse.table(f"select series_id from series where known_from <= {origin}")["series_id"]
        # A series that had not appeared yet must not be ordered for.
        chosen = np.isin(estimate.rows.series_id, known.to_numpy())
        if chosen.any():
            yield forecaster.ordering.outlook(estimate[chosen])
