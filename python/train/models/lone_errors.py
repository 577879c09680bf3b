"""Keeps one series' huge error, such as a launch or a revival, from setting the tails of the series beside it."""

import numpy as np

from train.models.rows import Array

# One series in five may be on its own with its errors, and two at most. A third one makes them a pattern.
SERIES_PER_LONE, MOST_LONE = 5, 2
# The worst of a few series is often somewhat worse than the next by chance, and that is left alone.
MARGIN = 2
# Errors come in units of their usual size, and one of up to three is never odd, even where all others are zero.
LEAST_LIMIT = 3


def are_lone(errors: Array, series_id: Array) -> Array:
    """Whether each error is far above the worst of nearly all series, and so says something of its own series only."""
    ids, series = np.unique(series_id, return_inverse=True)
    worst = np.zeros(len(ids))
    np.maximum.at(worst, series, errors)
    lone_count = min(MOST_LONE, len(ids) // SERIES_PER_LONE)
    return errors > max(LEAST_LIMIT, MARGIN * np.sort(worst)[-1 - lone_count])
