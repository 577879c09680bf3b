"""Named periods and time zones land on the right day."""

from datetime import date, timedelta

import pytest

from importing import days, table
from train.errors import ShelfcastError
from train.files.period_names import PeriodNames, joined, period_name, unit_of


def first_days(texts):
    return PeriodNames().first_days({text: period_name(text) for text in texts})


@pytest.mark.parametrize(
    "text",
    [
        "2024-Q2",
        "Q2 2024",
        "2024Q2",
        "Q2-24",
        "2Q24",
        "T2 2024",
        "2. Quartal 2024",
        "FY24 Q2",
        "2024-W14",
        "KW 14/2024",
    ],
)
def test_names_of_the_first_of_april(text):
    assert first_days([text]) == ({text: date(2024, 4, 1)}, None)


@pytest.mark.parametrize(
    ("headings", "cells", "text"),
    [
        (["Monat", "Jahr"], ["3", "2024.0"], "2024 M3"),
        (["fiscal_year", "WeekNo"], ["24", "05"], "2024 W05"),
        (["day", "month", "year"], ["31", "1", "2024"], "2024 1 31"),
    ],
)
def test_columns_that_spell_a_date(headings, cells, text):
    assert joined(cells, list(map(unit_of, headings))) == text


@pytest.mark.parametrize(
    "weeks_in", [{2020: 53, 2021: 52}, {2022: 52, 2023: 53, 2024: 52}, {2019: 52, 2020: 52, 2021: 52}]
)
def test_each_week_follows_the_one_before(weeks_in):
    found, _ = first_days([f"{year}-W{n:02}" for year, weeks in weeks_in.items() for n in range(1, weeks + 1)])
    assert list(found.values()) == days(len(found), min(found.values()), step=7)
    assert found[f"{max(weeks_in)}-W01"] == date.fromisocalendar(max(weeks_in), 1, 1)


def test_a_week_that_the_new_year_splits_is_one_week():
    found, remark = first_days(["2024-W53", "2025-W01", "2025-W53"])
    assert found["2024-W53"] == found["2025-W01"] == date(2024, 12, 30)
    assert "added up" in remark


@pytest.mark.parametrize(("count", "grain"), [(4, "quarter"), (12, "month"), (13, "fiscal")])
def test_numbered_periods_of_a_year(shop, count, grain):
    rows = [(year, n + 1, "a", 1) for year in (2023, 2024) for n in range(count)]
    assert len(shop.read(table("year,period,item,units", rows), date="year,period")) == 2 * count
    assert (shop.summary.settings["grain"], shop.summary.warnings) == (grain, [])
    assert "Gaps" not in shop.said


def test_columns_of_weeks_in_digits_are_no_months(shop):
    rows = shop.read(table("item," + ",".join(f"2024-{n:02}" for n in range(1, 53)), [["a", *range(52)]]))
    assert rows == [(day, n, "a") for n, day in enumerate(days(52, step=7))]


def test_week_53_in_digits_is_not_added_to_the_next_week(shop):
    rows = shop.read("date,item,units\n202352,a,1\n202353,a,2\n202401,a,3\n", date_format="%G%V")
    assert [day for day, *_ in rows] == days(3, date(2023, 12, 18), step=7)
    assert "2023 has a week 53" in shop.summary.warnings[0]


def test_zone_names_are_read_as_written_or_converted(shop):
    stamps = [
        "Jan 15, 2024 3:04:05 PM PST",
        "Mon Jan 15 23:04:05 UTC 2024",
        "2024-01-15 18:04 America/New_York",
        "Mon Jan 15 2024 20:04:05 GMT-0300 (Brasilia Standard Time)",
        "2024-01-15T17:34:00-05:30[Some/Where]",
    ]
    content = table("date;item;units", [(stamp, n, 1) for n, stamp in enumerate(stamps)], ";")
    assert [day for day, *_ in shop.read(content)] == [date(2024, 1, 15)] * 5
    assert [day for day, *_ in shop.read(content, timezone="Europe/Berlin")] == [date(2024, 1, 16)] * 5
    with pytest.raises(ShelfcastError, match=r"line 2.*no certain offset"):
        shop.read(content.replace("PST", "IST"), timezone="Europe/Berlin")


def test_local_midnights_in_utc_get_a_hint(shop):
    content = table("date,item,units", [(f"{day - timedelta(1)}T23:00:00Z", "a", 1) for day in days(5)])
    shop.read(content)
    assert "--timezone" in shop.summary.warnings[0]
    assert [day for day, *_ in shop.read(content, timezone="Europe/Berlin")] == days(5)
    assert shop.summary.warnings == []
