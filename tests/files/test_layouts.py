"""Pivot tables, workbooks and other layouts give the rows of a plain table."""

from datetime import date, datetime

import openpyxl
import pytest

from importing import days, table
from train.errors import ShelfcastError

MONTHS = [date(2023, 11, 1), date(2023, 12, 1), date(2024, 1, 1), date(2024, 2, 1)]
SOLD = {("North", "tea"): 1, ("North", "Colgate Total"): 20, ("South", "tea"): 300}
ROWS = sorted((month, units * n, *keys) for keys, units in SOLD.items() for n, month in enumerate(MONTHS, 1))
HEADER = "shop,item,Nov-23,Dec-23,Jan-24,Feb-24\n"
BODY = "North,tea,1,2,3,4\nNorth,Colgate Total,20,40,60,80\nSouth,tea,300,600,900,1200\n"
OUTLINE = BODY.replace("North,Colgate", ",Colgate")
LONG = table("date,units,shop,item", ROWS)


def widened(row, body=BODY):
    return "".join(row.format(*line.split(",")) + "\n" for line in body.splitlines())


LAYOUTS = {
    "subtotals": HEADER
    + BODY.replace("South", "Nord Ergebnis,,21,42,63,84\nSouth")
    + "Total général,,321,642,963,1284",
    "labels written once": HEADER + OUTLINE.replace("South", ",Subtotal,21,42,63,84\nSouth"),
    "years above months": ",,2023,,2023 Total,2024,\nshop,item,Nov,Dez,,Jan,Feb\n" + widened("{},{},{},{},0,{},{}"),
    "years, quarters and months": "shop,item,2023,,2024,\n,,Qtr4,,Qtr1,\n,,11,12,1,2\n" + BODY,
    "months above figures": ",,Nov-23,,Dec-23,,Jan-24,,Feb-24,\nshop,item"
    + ",value,units" * 4
    + "\n"
    + widened("{},{},9,{},9,{},9,{},9,{}"),
    "a row for each year": "shop,item,Jahr,Jan,Feb,Nov,Dec\n"
    + widened("{0},{1},2023,,,{2},{3}\n{0},{1},2024,{4},{5},,"),
    "subtotals among dated rows": LONG
    + "".join(f"{month},{21 * n},Total North,\n" for n, month in enumerate(MONTHS, 1)),
    "quarters among months": "shop,item,Nov-23,Dec-23,Q4 2023,2023,Jan-24,Feb-24\n" + widened("{},{},{},{},7,7,{},{}"),
    "margins": HEADER + BODY + "North,All,21,42,63,84\nAll,All,321,642,963,1284\n",
    "padding": LONG.replace("tea\n", "tea\0\0\n", 3).replace("South", "\u200bSouth", 1),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout_gives_the_plain_rows(shop, name):
    assert shop.read(LAYOUTS[name], series=["shop", "item"]) == ROWS


def test_a_column_for_each_item_needs_the_flag_that_the_error_names(shop):
    content = "date,tea,jam,Total\n2024-01-01,1,2,3\n2024-01-02,,4,4\n"
    with pytest.raises(ShelfcastError, match="--column-per item"):
        shop.read(content)
    first, second = days(2)
    assert shop.read(content, series=[], column_per="item") == [
        (first, 1, "tea"),
        (first, 2, "jam"),
        (second, 4, "jam"),
    ]
    assert shop.summary.settings["series"] == ["item"]


def test_rows_are_counted(shop):
    assert shop.read("date,item\n2024-01-01,a\n2024-01-01,a\n", count_rows=True) == [(date(2024, 1, 1), "a", 1)] * 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("item,W1,W2,W3\na,1,2,3\n", "pass --grain number"),
        ("Jahr,KW,item,units\n2024,1,a,1\n", "pass --date 'Jahr,KW'"),
        ("date,item,units\n2024-02,a,1\n2024-03,a,1\nQ1 2024,a,2\n", 'line 4: "Q1 2024"'),
        (",2024,,,\nitem,Nov,Dec,Jan,Feb\na,1,2,3,4\n", "as in a fiscal year"),
    ],
)
def test_a_layout_that_is_not_read_names_the_way_on(shop, content, message):
    with pytest.raises(ShelfcastError, match=message):
        shop.read(content)


def test_empty_dates_are_counted_dropped_or_filled(shop):
    content = "date,item,units\n2024-01-01,a,1\n,b,2\n2024-01-02,a,3\n,b,4\n"
    with pytest.raises(ShelfcastError, match=r"line 3.*2 row\(s\) in all\).\n.*--undated drop"):
        shop.read(content)
    assert [units for _, units, _ in shop.read(content, undated="drop")] == [1, 3]
    assert [day.day for day, *_ in shop.read(content, fill_down=["date"])] == [1, 1, 2, 2]


def test_groups_headed_by_their_sums_are_warned_of(shop):
    shop.read("item,Jan-24,Feb-24,Mar-24\nNorth,3,3,3\ntea,1,1,1\njam,2,2,2\nSouth,9,9,9\ntea,4,4,4\njam,5,5,5\n")
    assert "every sale counts twice" in shop.summary.warnings[0]


def workbook_of(rows):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    return workbook


def read_workbook(shop, workbook, **settings):
    workbook.save(path := shop.folder / "sales.xlsx")
    return shop.read(sales=str(path), **settings)


def test_merged_cells_hold_for_each_row_and_errors_are_counted(shop):
    day = datetime(2024, 1, 1)
    workbook = workbook_of([[], [None, "date", "item", "units"], [None, day, "a", 1], [None, None, "b", "#DIV/0!"]])
    workbook.active.merge_cells("B3:B4")
    assert read_workbook(shop, workbook) == [(day.date(), 1, "a"), (day.date(), None, "b")]
    assert 'line 4: "#DIV/0!" in column "units" is read as empty (1 row(s) in all)' in shop.said
    assert shop.read("date,item,units\n2024-01-01,a,1\n2024-01-01,b,#WERT!\n")[1] == (day.date(), None, "b")


def test_a_hidden_sheet_is_read_only_by_name(shop):
    workbook = workbook_of([["date", "item", "units"], ["2024-01-01", "a", 1]])
    stale = workbook.copy_worksheet(workbook.active)
    stale.title, stale.sheet_state, stale["C2"], stale["D1"] = "Old", "hidden", 99, "price"
    assert read_workbook(shop, workbook)[0][1] == 1
    assert 'read the sheet "Sheet"' in shop.said
    assert read_workbook(shop, workbook, sheet="old")[0][1] == 99


@pytest.mark.parametrize("spelling", ["%d/%m/%Y", "%m/%d/%Y"])
def test_days_and_months_that_a_spreadsheet_swapped_are_put_right(shop, spelling):
    year = days(366)
    cells = [f"{day:{spelling}}" if day.day > 12 else datetime(2024, day.day, day.month) for day in year]
    rows = read_workbook(shop, workbook_of([["date", "item", "units"], *([c, "a", n] for n, c in enumerate(cells))]))
    assert rows == [(day, n, "a") for n, day in enumerate(year)]
    assert "swapped day and month" in shop.said


def test_two_spellings_in_one_month_are_no_swap(shop):
    rows = [(day if day.day <= 12 else f"{day:%d/%m/%Y}", "a", 1) for day in days(31)]
    assert [day for day, *_ in shop.read(table("date,item,units", rows))] == days(31)


def test_a_renamed_column_names_both_files(shop):
    shop.file("feed/1.csv", "date,item,units\n2024-01-01,a,1\n")
    shop.file("feed/2.csv", "date,item,qty\n2024-01-02,a,1\n")
    with pytest.raises(ShelfcastError, match=r'1\.csv: no column "qty", which 2\.csv has. It has "units" instead'):
        shop.read(sales=str(shop.folder / "feed"), target="qty")
