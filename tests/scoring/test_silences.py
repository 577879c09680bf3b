import numpy as np
import pytest

from train.scoring.silences import unexplained_silences

DAYS = 113


def shops(mean=40.0, count=10, periods=DAYS):
    return np.random.default_rng(1).poisson(mean, (count, periods)).astype(float)


def named(units, cycle=7, marked=None, new=1):
    marked = np.zeros(units.shape, bool) if marked is None else marked
    return [each.group for each in unexplained_silences(units, marked, cycle, units.shape[1] - new)]


@pytest.mark.parametrize(("cycle", "periods"), [(7, DAYS), (7, 29), (1, 29), (1, 8)])
@pytest.mark.parametrize("nights", [1, 3])
@pytest.mark.parametrize("scale", [1, 0.013])
def test_three_shops_of_ten_are_named(cycle, periods, nights, scale):
    units = shops(periods=periods) * scale
    assert named(units, cycle) == []
    units[[2, 5, 6], -nights:] = 0
    assert named(units, cycle) == [2, 5, 6]


def test_small_shops_prove_together_what_one_does_not():
    units = shops(mean=9)
    units[2, -1] = 0
    assert named(units) == []
    units[[5, 6], -1] = 0
    assert named(units) == [2, 5, 6]


def test_shops_that_go_one_after_another_or_went_before_are_named():
    units = shops()
    units[0, [-30, -12]] = 0
    for shop in range(5):
        units[shop, -1 - shop :] = 0
    assert named(units) == [0, 1, 2, 3, 4]


def test_a_night_that_stays_missing_counts_while_it_is_new():
    units = shops()
    units[3, -3] = 0
    assert (named(units, new=3), named(units, new=2)) == ([3], [])


@pytest.mark.parametrize("mean", [0.1, 1, 3, 8])
def test_slow_groups_raise_no_alarm_on_a_hundred_nights(mean):
    units = shops(mean, count=30, periods=DAYS + 100)
    assert not any(named(units[:, night : night + DAYS]) for night in range(100))


def test_a_slow_group_is_named_once_chance_no_longer_explains_it():
    units = shops()
    units[0] = shops(mean=3)[0]
    units[0, -14:] = 0
    assert named(units) == [0]


@pytest.mark.parametrize("every", [7, 14])
def test_a_shop_may_be_closed_on_a_weekday(every):
    units = shops()
    units[4, ::-every] = 0
    assert named(units) == []
    units[4, -2] = 0
    assert named(units[:, :-1]) == [4]


def test_a_marked_shop_and_a_day_without_any_trade_raise_no_alarm():
    units = shops()
    units[4, -1] = 0
    assert named(units, marked=units == 0) == []
    units[:, -1] = 0
    assert named(units) == []


def test_where_items_often_sell_out_only_a_larger_loss_is_named():
    units = shops(count=200)
    for item in range(40):
        units[item, 20 + 2 * item] = 0
    units[100, -1] = 0
    assert named(units) == []
    units[100:110, -1] = 0
    assert named(units) == list(range(100, 110))
