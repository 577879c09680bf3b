"""An interval for the total of all series. Their own quantiles cannot be summed: most of their errors cancel."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

COVERAGE = 0.8


def relative_margin(actual: Sequence[float], forecast: Sequence[float]) -> float | None:
    """Half the interval's width as a share of the forecast, from the total's errors in past periods.

    Errors are measured from zero and not from their mean, because a test's shared bias is itself an error that
    may recur with either sign. Student's t widens the interval where the periods are few.
    """
    errors, sizes = np.subtract(actual, forecast), np.asarray(forecast)
    periods = np.count_nonzero(sizes)
    if periods < 2:
        return None
    return float(stdtrit(periods, (1 + COVERAGE) / 2) * np.linalg.norm(errors) / np.linalg.norm(sizes))
