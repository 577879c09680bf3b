"""Quarters and fiscal periods are detected, and the models' SQL counts them as the import does."""

import datetime
import re
from datetime import date, timedelta
from itertools import cycle, islice
from types import SimpleNamespace

import duckdb
import jinja2
import pytest
from dbt_common.exceptions.macros import MacroReturn

from importing import days, table
from running import ROOT
from train.errors import ShelfcastError
from train.intake.fiscal import FiscalCalendar

# The years of the American retail calendar. Those from 2017 and 2023 have 53 weeks.
YEARS = ["2016-01-31", "2017-01-29", "2018-02-04", "2019-02-03", "2020-02-02", "2021-01-31", "2022-01-30", "2023-01-29"]
YEARS += ["2024-02-04", "2025-02-02"]


def period_starts(weeks):
    lengths = list(islice(cycle(weeks), 52 * len(weeks) // sum(weeks)))
    return [date.fromisoformat(year) + timedelta(7 * sum(lengths[:n])) for year in YEARS for n in range(len(lengths))]


def sales(dates):
    return table("date,item,units", [(day, "a", 5) for day in dates])


def period_macros(settings):
    """The macros of periods.sql, with as much of dbt around them as they use."""

    def give_back(value):
        raise MacroReturn(value)

    class Package:
        def __getattr__(self, name):
            def call(*arguments):
                try:
                    return settings if name == "settings" else getattr(module, name)(*arguments)
                except MacroReturn as result:
                    return result.value

            return call

    dbt = SimpleNamespace(datediff=lambda first, last, unit: f"date_diff('{unit}', {first}, {last})")
    context = {"shelfcast": Package(), "return": give_back, "dbt": dbt, "modules": {"re": re, "datetime": datetime}}
    source = (ROOT / "dbt_project" / "macros" / "periods.sql").read_text()
    module = jinja2.Environment(extensions=["jinja2.ext.do"]).from_string(source, context).module
    return context["shelfcast"]


def labels_in_sql(settings, first, last):
    """The label of each period that a day from first to last falls in, checked to be numbered in turn."""
    macros = period_macros(settings)
    rows = duckdb.sql(f"""
        select period, {macros.period_label("period")}, min(day) from (
            select cast(day as date) as day, {macros.to_period("day")} as period
            from generate_series(date '{first}', date '{last}', interval 1 day) as days (day)
        ) group by 1 order by 1
    """).fetchall()
    assert [period - rows[0][0] for period, *_ in rows] == list(range(len(rows)))
    assert all(label == first_day for _, label, first_day in rows)
    return [label for _, label, _ in rows]


@pytest.mark.parametrize(("weeks", "count"), [((4, 4, 5), 12), ((4, 5, 4), 12), ((4,), 13), ((13,), 4)])
def test_a_fiscal_calendar_goes_on_with_its_53rd_weeks(shop, weeks, count):
    starts = period_starts(weeks)
    history = [day for day in starts[1:] if day.year < 2022 and day != starts[9]]
    shop.read(sales(history))
    assert (shop.summary.settings["periods_per_year"], shop.summary.warnings) == (count, [])
    assert labels_in_sql(shop.summary.settings, starts[0], starts[-1]) == starts


def test_days_are_summed_up_to_a_given_calendar(shop):
    calendar = {"fiscal_start": "2024-02-04", "fiscal_weeks": [4, 5, 4], "extra_weeks": ["2024-01-28"]}
    rows = shop.read(sales(days(200, date(2023, 11, 10))), **calendar)
    known = [day for day, units, _ in rows if units]
    assert (known[0], known[-1]) == (date(2023, 11, 26), date(2024, 5, 4))
    starts = period_starts((4, 5, 4))[36:]
    assert labels_in_sql(shop.summary.settings, starts[0], starts[-1]) == starts
    with pytest.raises(ShelfcastError, match="--fiscal-start"):
        shop.read(sales(days(200)), grain="fiscal")


def test_weeks_with_gaps_are_no_fiscal_calendar():
    assert FiscalCalendar.fitted_to([day for n, day in enumerate(days(40, step=7)) if n % 3]) is None


@pytest.mark.parametrize(
    ("dates", "first"),
    [
        (["2023-03-31", "2023-06-30", "2023-09-30", "2023-12-31"], date(2023, 1, 1)),
        (["2023-04-30", "2023-07-31", "2023-10-31", "2024-01-31"], date(2023, 2, 1)),
        (["2023-03-01", "2023-06-01", "2023-09-01", "2023-12-01"], date(2023, 3, 1)),
    ],
)
def test_quarters_begin_in_the_user_s_own_months(shop, dates, first):
    shop.read(sales(dates))
    assert labels_in_sql(shop.summary.settings, first, dates[-1]) == [
        first.replace(month=first.month + 3 * n) for n in range(4)
    ]


def test_months_make_only_whole_quarters(shop):
    rows = shop.read(sales(f"2023-{month:02}" for month in range(2, 12)), grain="quarter")
    assert [day.month for day, units, _ in rows if units] == [4, 5, 6, 7, 8, 9]
