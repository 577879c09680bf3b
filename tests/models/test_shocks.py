"""The trees learn what all series do together in one week more slowly than what sets series apart."""

from types import SimpleNamespace

import numpy as np
import pytest

from train.models.default.shocks import Shocks
from train.models.robust_loss import NO_THRESHOLD, Labels

WEEKS = 8


def pace(series_count, departure, is_daily=False):
    """The share of a departure, given by series and period, that one round of boosting would follow."""
    series, period = np.indices((series_count, WEEKS)).reshape(2, -1)
    value = departure(series, period).astype(float)
    labels = Labels(value, np.ones(len(value)), np.full(len(value), NO_THRESHOLD))
    shocks = Shocks.of(SimpleNamespace(series_id=series, period=period), is_daily)
    gradient, _ = shocks.gradients(labels, np.zeros(len(value)), None)
    return -gradient @ value / (value @ value)


def good_and_bad_periods(series, period):
    return (-1) ** period


def test_a_week_that_many_series_share_is_learnt_slowly():
    assert 0.05 < pace(100, good_and_bad_periods) < 0.2


def test_everything_else_is_learnt_at_full_pace():
    assert pace(1, good_and_bad_periods) == pytest.approx(1)
    assert pace(100, good_and_bad_periods, is_daily=True) == pytest.approx(1)
    assert pace(100, lambda series, period: (-1) ** series) == pytest.approx(1)
    assert pace(100, lambda series, period: np.ones(len(series))) == pytest.approx(1)
