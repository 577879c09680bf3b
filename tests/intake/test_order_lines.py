"""Exports with several lines an order, of which only the first describes the order."""

import pandas as pd
import pytest

from importing import days, table
from train.files import delimited

STATUSES = ["paid", "paid", "voided", "paid", "paid"]
PAID = sorted(
    (day, units, item)
    for day, status in zip(days(5), STATUSES, strict=True)
    if status == "paid"
    for units, item in [(1, "tea"), (2, "jam")]
)


def orders(heading="Name"):
    rows = []
    for n, (day, status) in enumerate(zip(days(5), STATUSES, strict=True)):
        stamps = (f"{day} 09:30", "") if status == "paid" else ("", f"{day} 09:30")
        rows += [(f"#{n}", day, "tea", 1, status, *stamps, 5), (f"#{n}", day, "jam", 2, "", "", "", "")]
    return table(f"{heading},date,item,units,status,paid at,cancelled at,discount", rows)


@pytest.mark.parametrize(
    ("heading", "column", "test", "said"),
    [
        ("Name", "status", "=paid", "5 rows, which --where 'status=paid' leaves out"),
        ("Beleg", "status", "!=voided", "5 rows, which --where 'status!=voided' keeps"),
        ("Order ID", "cancelled at", "=", "9 rows, which --where 'cancelled at=' keeps"),
        ("Name", "paid at", "!=", "6 rows, which --where 'paid at!=' leaves out"),
    ],
)
def test_a_condition_counts_empty_cells_and_is_right_once_they_are_filled(shop, heading, column, test, said):
    shop.read(orders(heading), where=[column + test])
    assert said in shop.said
    assert f"--fill-down '{column}'" in shop.said
    assert [row[:3] for row in shop.read(orders(heading), where=[column + test], fill_down=[column])] == PAID
    assert "--fill-down" not in shop.said


def test_an_unpaid_order_does_not_take_the_date_of_the_one_before(shop):
    shop.read(orders(), date="paid at", undated="drop")
    assert "empty in 6 row(s). To keep the other lines, pass --fill-down 'paid at'" in shop.said
    assert shop.read(orders(), date="paid at", fill_down=["paid at"]) == PAID
    assert "line 6: left out as a row without a date, with 1 more" in shop.said


def test_an_order_may_span_two_batches(shop, monkeypatch):
    monkeypatch.setattr(delimited, "CHUNK", orders().index("#3,2024-01-04,jam") - 1)
    assert shop.read(orders(), date="paid at", fill_down=["paid at"]) == PAID


def test_a_date_that_is_written_where_it_changes_holds_for_later_orders(shop):
    content = "order,date,item,units\n1,2024-01-01,a,1\n1,,b,2\n2,,a,3\n3,2024-01-02,a,4\n"
    assert [day.day for day, *_ in shop.read(content, fill_down=["date"])] == [1, 1, 1, 2]


def test_a_known_column_on_first_lines_is_warned_of(shop):
    shop.read(orders(), known=["discount"])
    assert "is empty in 5 rows. If it holds for the whole order, pass --fill-down 'discount'" in shop.said


def test_a_column_that_only_marks_the_rows_to_leave_out_is_no_cause_for_a_warning(shop):
    shop.read("date,item,units,mark\n2024-01-01,a,1,\n2024-01-02,a,1,void\n2024-01-03,a,1,\n", where=["mark!=void"])
    assert "--fill-down" not in shop.said


@pytest.mark.parametrize("kind", ["file", "str", "category"])
def test_rows_that_are_summed_into_one_series_get_a_hint(shop, kind):
    frame = pd.DataFrame({"date": days(3) * 2, "shop": ["North"] * 3 + ["South"] * 3, "units": 1, "cost": 2.5})

    def read(rows):
        if kind == "file":
            return shop.read(rows.to_csv(index=False), series=[])
        rows.astype({"shop": kind}).to_parquet(path := shop.folder / "sales.parquet")
        return shop.read(sales=str(path), series=[])

    assert len(read(frame)) == 6
    assert 'summed into one series. For a forecast of each "shop", name that column with --series' in shop.said
    read(frame[:3])
    assert "--series" not in shop.said
