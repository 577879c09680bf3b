"""The ranges of sums, on shops whose errors are shared in known ways."""

import numpy as np
import pytest
from scipy.special import ndtri

from train.forecasting.total_ranges import Grid, Spans, TotalRanges, group_quantiles, group_sums
from train.models.totals.errors import ShopErrors

SERIES, HORIZONS, OWN_NOISE = 120, 12, 0.25
GROUP, WHOLE_SHOP = np.arange(SERIES) % 10, np.zeros(SERIES, int)
UNITS = np.repeat(np.random.default_rng(0).uniform(20, 200, (SERIES, 1)), HORIZONS, axis=1)
SPANS = Spans(np.array([3, 5, 1]), np.array([3, 8, HORIZONS]))


def sold(random, shared):
    """Each series has noise of its own. The shop and each group have some more, in each period and throughout."""
    factor = 1 + random.normal(0, OWN_NOISE, UNITS.shape)
    for group in (WHOLE_SHOP, GROUP):
        size = group.max() + 1
        factor += (random.normal(0, shared, (size, HORIZONS)) + random.normal(0, shared, (size, 1)))[group]
    return UNITS * factor


def grid(actual, shared, levels=(0.1, 0.9), units=UNITS):
    deviation = np.sqrt(OWN_NOISE**2 + 4 * shared**2)
    return Grid(np.arange(SERIES), units, {level: UNITS * (1 + ndtri(level) * deviation) for level in levels}, actual)


def quantiles_of(ranges, ahead, group):
    cells = ranges.cells(ahead, SPANS)
    shared = ranges.shared_by_shop(cells, SPANS) + ranges.shared_within(group, SPANS)
    return group_quantiles(cells, group, shared, [0.1, 0.9], np.array(True))


@pytest.mark.parametrize("shared", [0.0, 0.05])
@pytest.mark.parametrize("origins", [0, 40], ids=["from the holdout", "from the shop's own errors"])
def test_four_sums_in_five_lie_within_their_range(shared, origins):
    random, held = np.random.default_rng(1), {"shop": [], "groups": []}
    for _ in range(300):
        past = [sold(random, shared).sum(axis=0) for _ in range(origins)]
        errors = ShopErrors(past, [UNITS.sum(axis=0)] * origins, origins * HORIZONS) if origins else None
        ranges, ahead = (
            TotalRanges(grid(sold(random, shared), shared), errors, True),
            grid(sold(random, shared), shared),
        )
        for name, group in {"shop": WHOLE_SHOP, "groups": GROUP}.items():
            low, high = quantiles_of(ranges, ahead, group)
            actual = group_sums(group, SPANS.sums(ahead.actual))
            held[name] += list((low <= actual) & (actual <= high))
    # One holdout shows only once how far an error lasts, so ranges from it alone are less sure.
    for rows in held.values():
        assert np.mean(rows, axis=0) == pytest.approx([0.8] * 3, abs=0.1 if origins else 0.17)


def test_forecasts_that_add_up_low_get_ranges_around_what_they_add_up_to():
    low_forecasts = grid(sold(np.random.default_rng(2), 0), 0, units=0.8 * UNITS)
    low, high = quantiles_of(TotalRanges(low_forecasts, None, is_mean=False), low_forecasts, WHOLE_SHOP)
    assert low[0, -1] < UNITS.sum() < high[0, -1] < 1.1 * low[0, -1]


def test_a_single_quantile_takes_its_width_from_the_holdout():
    holdout = grid(sold(np.random.default_rng(3), 0), 0, levels=[0.9])
    variance = TotalRanges(holdout, None, True).deviations(holdout) ** 2
    assert variance.sum() == pytest.approx(np.sum((OWN_NOISE * UNITS) ** 2), rel=0.15)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("series", [0, SERIES])
def test_a_holdout_that_tells_nothing_leaves_the_series_their_own_errors(series):
    nothing = np.zeros((series, 1))
    ranges = TotalRanges(Grid(np.arange(series), nothing, {0.1: nothing, 0.9: nothing}, nothing), None, True)
    cells = ranges.cells(grid(UNITS, 0), SPANS)
    shared = ranges.shared_by_shop(cells, SPANS) + ranges.shared_within(GROUP[:series], SPANS)
    assert not shared.any()
    assert cells.variance[:, 0] == pytest.approx((OWN_NOISE * UNITS[:, 0]) ** 2)
