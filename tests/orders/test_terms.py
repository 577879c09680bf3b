"""Lead times in days, and the terms of marts and models that earlier releases made."""

from types import SimpleNamespace

import duckdb
import numpy as np
import pytest

from builds.resolving import resolved
from train.compat.order_terms import add_order_terms, with_planned_orders
from train.compat.orders_at_once import at_path_levels
from train.models.plain.intervals import Calibration
from train.ordering.demand_paths import KNOTS
from train.ordering.notes import looks_like_days


@pytest.mark.parametrize(
    ("grain", "days", "periods"),
    [("day", 3, 3), ("week", 0, 0), ("week", 7, 1), ("week", 10, 2), ("month", 31, 1), ("month", 45, 2)],
)
def test_a_lead_time_in_days_is_rounded_up_to_periods(grain, days, periods):
    found = resolved(grain=grain, horizon=6, lead_time=days, lead_time_unit="day", cover=None, service_level=0.9)
    assert found["order_cover"] == 6 - periods


@pytest.mark.parametrize(
    ("grain", "longest", "heading", "given", "is_warned"),
    [
        ("week", 14, "lead", {}, True),
        ("month", 3, "Lead (days)", {}, True),
        ("week", 3, "lead", {}, False),
        ("week", 8, "Weeks to deliver", {}, False),
        ("week", 14, "lead", {"lead_time_unit": "period"}, False),
        ("day", 14, "days", {}, False),
    ],
)
def test_a_lead_time_that_looks_like_days_is_warned_of(grain, longest, heading, given, is_warned):
    of_dbt = {"lead_time_unit": "period", "order_columns": {"lead_time": heading}}
    assert looks_like_days(longest, SimpleNamespace(grain=grain, given=given, resolved=of_dbt)) is is_warned


@pytest.mark.parametrize("has_model", [False, True])
def test_earlier_marts_get_todays_order_terms(has_model):
    earlier = {"service_level": 0.9, "underage_cost": None, "overage_cost": None, "cover": None, "last_horizon": 5}
    with duckdb.connect() as connection:
        connection.execute("""
            create table series as from (values (1, 4.0, 2.0), (2, null, null)) as t (series_id, stock, unit_value);
            create table demand as from (values (1, 3.0), (2, 0.5)) as t (series_id, units);
            create table order_terms as select series_id, 7 as stock, 0.5 as service_level from series
        """)
        settings = with_planned_orders(earlier | {"plans_orders": has_model})
        add_order_terms(connection, settings, ["order_terms"] if has_model else [])
        found = connection.sql("select stock, service_level, cover, is_whole from order_terms order by series_id")
        expected = [(7, 0.5), (7, 0.5)] if has_model else [(4, 0.9), (0, 0.9)]
        assert found.fetchall() == [(*expected[0], 5, True), (*expected[1], 5, False)]


def test_a_calibration_that_was_saved_at_a_few_levels_gives_paths():
    saved = Calibration([0.158655, 0.841345], [10.0], [[0.8], [1.2]], [1.0], [1.0], are_whole=True)
    assert np.ravel(at_path_levels(saved).multipliers) == pytest.approx(1 + 0.2 * KNOTS, abs=1e-4)
