"""Training sees origins on every weekday, so that saved models can forecast from any."""

import pytest

TRAINED = "from origin_features join periods on origin = period where is_sampled"


def check_weekdays(run):
    weekdays = run.query(f"select count(*) as rows {TRAINED} group by isodow(label)").rows
    assert list(weekdays / weekdays.sum()) == pytest.approx([1 / 7] * 7, rel=0.25)
    own = run.query(
        f"select count(distinct isodow(label)) as weekdays, count(*) as origins {TRAINED} group by series_id"
    )
    (weeks,) = run.query("select ceil((cutoff - first_period + 1) / 7) as weeks from timeline").weeks
    assert set(own.weekdays) == {7}
    assert own.origins.max() <= weeks


def test_few_series_move_through_the_weekdays_together(long_shop):
    assert set(long_shop.query("from origins").lane_count) == {1}
    check_weekdays(long_shop)


def test_many_series_are_dealt_over_the_weekdays(short_shop):
    assert set(short_shop.query("from origins").lane_count) == {7}
    check_weekdays(short_shop)
