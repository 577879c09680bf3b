"""Which row sets what, and how a total is shared out."""

import numpy as np
import pytest
from pytest import approx

from overrides.conftest import row

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("overrides")]


def test_a_total_is_shared_in_proportion_and_leaves_the_rest_alone(by_day):
    by_day.apply(row(2, 4, category="drinks", units=1000))
    before, after = (np.vstack([each("cola"), each("juice")]) for each in (by_day.before, by_day.after))
    assert after[:, 1:4] == approx(before[:, 1:4] * 1000 / before[:, 1:4].sum())
    is_kept = by_day.result.final.units == by_day.model.units
    assert (~is_kept).sum() == 12
    for level, quantile in by_day.model.quantiles.items():
        assert np.array_equal(by_day.result.final.quantiles[level][is_kept], quantile[is_kept])


def test_the_more_specific_row_wins(by_day):
    by_day.apply(
        row(3, item="cola", factor=5),
        row(1, 14, factor=0.5),
        row(1, 7, item="cola", factor=3),
        row(1, 4, category="drinks", factor=2),
    )
    assert (by_day.after("cola") / by_day.before("cola"))[0, :8] == approx([3, 3, 5, 3, 3, 3, 3, 0.5])
    assert (by_day.after("juice") / by_day.before("juice"))[1, :5] == approx([2, 2, 2, 2, 0.5])


def test_values_pick_as_the_attributes_spell_them(by_day):
    by_day.apply(row(1, size="1.50", factor=2), row(1, item="007", factor=3), row(1, maker="Acme", factor=4))
    changes = [by_day.after(name)[0, 0] / by_day.before(name)[0, 0] for name in ("cola", "juice", "007")]
    assert changes == approx([2, 4, 3])


def test_a_general_total_holds_around_specific_rows(by_day):
    by_day.apply(
        row(1, 7, category="drinks", units=2000),
        row(1, 7, store="north", item="cola", units=900),
        row(6, 10, store="south", item="juice", factor=2),
    )
    assert by_day.after("north | cola")[:, :7].sum() == approx(900)
    assert by_day.after("south | juice")[:, 5:10] == approx(2 * by_day.before("south | juice")[:, 5:10])
    assert by_day.after("cola")[:, :7].sum() + by_day.after("juice")[:, :7].sum() == approx(2000)
    assert by_day.result.shares.missed_totals == []


def test_specific_rows_beyond_a_general_total_hold_and_are_told(by_day):
    by_day.apply(row(1, category="drinks", units=100), row(1, item="cola", units=300))
    assert (by_day.after("cola")[:, 0].sum(), by_day.after("juice")[:, 0].sum()) == approx((300, 0))
    assert by_day.result.shares.missed_totals == [1]


@pytest.mark.parametrize(("first", "last", "expected"), [(-2, 4, 400), (13, 19, 200), (-6, 28, 280), (20, 26, 0)])
def test_a_total_counts_by_its_days_within_the_horizon(by_day, first, last, expected):
    by_day.apply(row(first, last, item="cola", units=700))
    assert by_day.result.shares.units.sum() == approx(expected)


def test_what_a_past_row_took_of_a_total_is_not_shared_again(by_day):
    by_day.apply(row(-6, 7, item="cola", units=1000), row(-6, 0, item="cola", units=700))
    assert by_day.after("cola")[:, :7].sum() == approx(300)


@pytest.mark.parametrize("item", ["rare", "new"])
def test_units_for_a_series_that_hardly_sells_get_a_sane_range(by_day, item):
    by_day.apply(row(1, 7, store="north", item=item, units=700))
    units = by_day.after(f"north | {item}")[0, :7]
    low, high = (by_day.of(f"north | {item}", by_day.result.final.quantiles[level])[0, :7] for level in (0.1, 0.9))
    assert units.sum() == approx(700)
    assert np.all((units / 2 <= low + 2) & (low <= units) & (units <= high + 1) & (high <= 2 * units + 2))


def test_past_rows_are_ignored_whatever_they_say(by_day):
    past = [row(-9, item="gone", factor=2), row(0, units=-1, factor=2), row(-3, factor=2), row(-3, factor=3)]
    by_day.apply(*past, row(-20, 1, item="rare", units=1))
    assert np.array_equal(by_day.after("cola"), by_day.before("cola"))


@pytest.mark.parametrize(
    "rows",
    [
        [row(1, item="cola", units=50)] * 2,
        [row(1, store="north", factor=2), row(1, item="cola", factor=2)],
        [row(1, store="north", factor=0), row(1, item="cola", units=0)],
        [row(1, store="north", factor=2), row(1, item="cola", factor=3), row(1, store="north", item="cola", factor=4)],
        [],
    ],
)
def test_rows_may_overlap_where_they_agree_or_a_third_settles_it(by_day, rows):
    by_day.apply(*rows)
    assert by_day.result.shares.missed_totals == []


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([row(1, item="cola", units=5), row(1, item="cola", units=6)], "tried.csv, line 3). Both set"),
        ([row(1, store="north", factor=2), row(1, item="cola", factor=3)], '"north | cola" on 2024-07-01, and neither'),
        ([row(50, 60, item="cola", factor=2), row(58, 62, item="cola", factor=3)], "on 2024-08-27, and neither"),
        ([row(1, item="Cola", factor=2)], "tried.csv, line 2: the override for item=Cola picks no series"),
        ([row(1, item="cola", category="films", factor=2)], "picks no series"),
        ([row(1, factor=2, units=3)], "all series has both units and a factor"),
        ([row(1)], "neither units nor a factor"),
        ([row(1, units=-3)], "has -3.0 units"),
        ([row(1, factor=-0.2)], "has the factor -0.2"),
        ([row(5, -2, factor=2)], "ends on 2024-06-28, before it begins on 2024-07-05"),
    ],
)
def test_a_faulty_row_is_named(by_day, rows, message):
    (fault,) = by_day.faults(*rows)
    assert message in fault


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([row(3, factor=8)], [8, 1, 1, 1]),
        ([row(1, 8, factor=8)], [8, 8, 1, 1]),
        ([row(1, 14, factor=8)], [8, 8, 1, 1]),
        ([row(6, 8, factor=8)], [3, 2, 1, 1]),
        ([row(1, 2, factor=8), row(5, 5, factor=0)], [(16 + 4) / 7, 1, 1, 1]),
    ],
)
def test_days_count_as_their_share_of_a_week(by_week, rows, expected):
    by_week.apply(*rows)
    assert (by_week.after("cola") / by_week.before("cola"))[0] == approx(expected)


def test_units_for_some_days_leave_the_rest_of_the_week_to_the_model(by_week):
    by_week.apply(row(6, 7, store="north", item="cola", units=500))
    assert by_week.after("north | cola")[0, 0] == approx(500 + by_week.before("north | cola")[0, 0] * 5 / 7)
