"""Columns that are known ahead reach the models typed alike, from the sales and from the plans."""

from datetime import date

import pytest

from importing import days, table
from train.errors import ShelfcastError

SALES = table("date,item,units,heat,fair,shelf,open", [(day, "a", 5, 21.5, "no", 1, "yes") for day in days(3)])


def test_known_columns_are_numbers_or_text_in_both_files(shop):
    plans = shop.file("plans.csv", "date,heat,fair,shelf,open\n2024-01-04,-3,yes,end,50%\n2024-01-05,,,2,no\n")
    rows = shop.read(SALES, plans_file=plans, known=["heat", "fair", "shelf"], open="open")
    assert rows[0] == (date(2024, 1, 1), 5, "a", 1, 21.5, 0, "1")
    assert shop.rows("plans") == [(date(2024, 1, 4), 0.5, -3, 1, "end"), (date(2024, 1, 5), 0, None, None, "2")]
    assert 'Known: "heat" (number), known ahead up to 2024-01-04.' in shop.summary.lines
    assert 'Open: "open", known ahead up to 2024-01-05.' in shop.summary.lines


def test_future_rows_of_the_sales_are_known_ahead(shop):
    shop.read(SALES + "2024-01-04,a,,30,no,1,yes\n", known=["heat"])
    assert "known ahead up to 2024-01-04" in shop.said
    shop.read(SALES, known=["heat"])
    assert "has no value after 2024-01-03" in shop.summary.warnings[0]


def test_open_is_a_share(shop):
    with pytest.raises(ShelfcastError, match=r'line 2: "heat" is 21\.5'):
        shop.read(SALES, open="heat")


def test_future_drivers_get_a_hint(shop):
    shop.read(SALES, drivers_file=shop.file("rain.csv", table("date,rain", [(day, 1) for day in days(9)])))
    assert "--plans-file" in shop.summary.warnings[0]
    assert "--known rain" in shop.summary.warnings[0]
