"""Faults of a nightly feed are named, and each has a way on."""

import random
from datetime import date, timedelta

import pytest

from importing import days, table
from train.errors import ShelfcastError

HEADER = "date,item,units"


def steady(dates, items="abc"):
    rng = random.Random(0)
    return [(day, item, rng.randint(10, 30)) for day in dates for item in items]


def order_lines(dates):
    rng = random.Random(0)
    return [(day, rng.choice("abcdef"), rng.randint(1, 3)) for day in dates for _ in range(rng.randint(8, 25))]


def units(rows):
    return sum(row[1] for row in rows)


@pytest.mark.parametrize(("ahead", "items"), [(4, "a"), (90, "a"), (365, "abc")])
def test_a_row_ahead_of_the_rest_is_left_out_by_name(shop, ahead, items):
    history = days(30, date.today() - timedelta(35))
    stray = history[-1] + timedelta(ahead)
    rows = shop.read(table(HEADER, steady(history) + steady([stray], items)))
    assert rows[-1][0] == history[-1]
    (warning,) = shop.summary.warnings
    assert f"line 92: the date {stray}" in warning


def test_a_lone_row_long_after_a_single_series_is_left_out(shop):
    assert shop.read(table(HEADER, steady([*days(30), date(2024, 4, 1)], "a")))[-1][0] == date(2024, 1, 30)


def test_a_shop_that_reopens_keeps_its_first_day(shop):
    assert shop.read(table(HEADER, steady([*days(30), date(2024, 12, 1)])))[-1][0] == date(2024, 12, 1)
    assert "--until 2024-01-30" in shop.summary.warnings[0]


@pytest.mark.parametrize("make", [steady, order_lines])
def test_days_appended_twice(shop, make):
    rows = make(days(40))
    clean = shop.read(table(HEADER, rows))
    assert shop.summary.warnings == []
    content = table(HEADER, rows + [row for row in rows if row[0] >= date(2024, 2, 3)])
    assert units(shop.read(content)) > units(clean)
    assert "from 2024-02-03 to 2024-02-09). If the exports overlap, pass --repeats drop" in shop.summary.warnings[0]
    assert shop.read(content, repeats="drop") == clean


def test_the_later_of_two_overlapping_files_wins(shop):
    shop.file("feed/1.csv", f"{HEADER}\n2024-01-01,a,1\n2024-01-02,a,2\n")
    shop.file("feed/2.csv", f"{HEADER}\n2024-01-02,a,30\n")
    assert units(shop.read(sales=str(shop.folder / "feed"), repeats="drop")) == 31


@pytest.mark.parametrize(
    ("second_file", "overlaps"),
    [
        ("2024-01-03,a,1", False),
        ("2024-01-02,c,1", False),
        ("2024-01-01,b,1", False),
        ("2024-01-02,b,1", True),
    ],
    ids=["another day", "another series", "a known day and series in a new pair", "the same pair"],
)
def test_files_overlap_only_in_a_series_and_day_that_both_have(shop, second_file, overlaps):
    shop.file("feed/1.csv", f"{HEADER}\n2024-01-01,a,1\n2024-01-02,b,2\n")
    shop.file("feed/2.csv", f"{HEADER}\n{second_file}\n")
    assert units(shop.read(sales=str(shop.folder / "feed"))) == 4
    assert any("1.csv, line 3 and 2.csv, line 2" in warning for warning in shop.summary.warnings) == overlaps
    assert units(shop.read(sales=str(shop.folder / "feed"), repeats="drop")) == (2 if overlaps else 4)


def test_sales_as_stock_movements(shop):
    content = table(HEADER, [(day, "a", -5) for day in days(10)])
    with pytest.raises(ShelfcastError, match=r"50 units.*\n.*--sign negative"):
        shop.read(content)
    assert units(shop.read(content, sign="negative")) == 50


@pytest.mark.parametrize(
    ("rows", "advice"),
    [
        (
            [(date(2024, n, 1), "a", 600) for n in range(1, 6)] + steady(days(28, date(2024, 6, 1)), "a"),
            "--since 2024-06-01",
        ),
        ([(day, "a", 140) for day in days(8, step=7)] + steady(days(28, date(2024, 2, 26)), "a"), "--since 2024-02-26"),
        (
            steady(days(20)) + [(day, item, 0) for day in days(4, date(2024, 1, 21)) for item in "abc"],
            "--until 2024-01-20",
        ),
        (steady(days(40)) + steady(days(7, date(2024, 2, 3)), "a"), "--repeats drop"),
        (
            steady(days(40), "ab") + steady(days(33), "c"),
            '1 steady series stop before 2024-02-09: "c" (after 2024-02-02)',
        ),
    ],
)
def test_a_doubtful_feed_gets_one_warning(shop, rows, advice):
    shop.read(table(HEADER, rows))
    (warning,) = shop.summary.warnings
    assert advice in warning


def test_rows_are_filtered(shop):
    lines = [("web", "", 2, 1), ("App", "", 2, 2), ("shop", "", 2, 4), ("web", "VOID", 2, 8), ("web", "", 0, 16)]
    content = table("date,item,channel,status,price,units", [("2024-01-01", "a", *line) for line in lines])
    assert units(shop.read(content, where=["channel=web,app", "status != void", "price>0"])) == 3
    with pytest.raises(ShelfcastError, match=r"no row meets.*commonest values are: web"):
        shop.read(content, where=["channel=wbe"])
    with pytest.raises(ShelfcastError, match="is no condition"):
        shop.read(content, where=["channel"])


def test_a_holiday_has_one_name_in_all_years(shop):
    content = table(HEADER, steady(days(3, date(2025, 1, 1))))
    shop.read(content, holidays="AE")
    assert {day.year for day, name in shop.rows("holidays") if name == "Eid al-Fitr"} == set(range(2024, 2029))
    shop.read(content, holidays="GB")
    assert (date(2027, 12, 27), "Christmas Day") in shop.rows("holidays")
    assert "such as Easter Monday, need a region" in shop.said
    shop.read(content, holidays="UA")
    assert "has no holidays in 2025" in shop.summary.warnings[0]
