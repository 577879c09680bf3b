"""Pivot tables as Odoo exports them: periods above figures, indented labels without a heading, and totals."""

from datetime import date

import openpyxl
import pytest

from importing import days, table
from train.errors import ShelfcastError

MONTHS = [date(2023, 11, 1), date(2023, 12, 1), date(2024, 1, 1), date(2024, 2, 1)]
MONTH_NAMES = ["November 2023", "December 2023", "January 2024", "February 2024"]
PERIODS = {
    "months": (MONTH_NAMES, MONTHS),
    "French months": (["novembre 2023", "décembre 2023", "janvier 2024", "février 2024"], MONTHS),
    "weeks": (["W51 2023", "W52 2023", "W1 2024", "W2 2024"], days(4, date(2023, 12, 18), 7)),
    "days": (["30 Dec 2023", "31 Dec 2023", "01 Jan 2024", "02 Jan 2024"], days(4, date(2023, 12, 30))),
}
FLAT = [(0, "Total", 321), (1, "tea", 301), (1, "Colgate Total", 20)]
NESTED = [
    (0, "Total", 321),
    (1, "North", 21),
    (2, "tea", 1),
    (2, "Colgate Total", 20),
    (1, "South", 300),
    (2, "tea", 300),
]


def pivot(periods=MONTH_NAMES, lines=FLAT, figures=("Qty",), over=()):
    """Each line sells its units times the period's number. Any other figure is seven times that."""

    def headed(names):
        return ["", *(cell for name in [*names, ""] for cell in [name, *[""] * (len(figures) - 1)])]

    rows = [headed(["Total", "", "", ""]), *map(headed, over), headed(periods), ["", *figures * 5]]
    for indent, label, units in lines:
        cells = [units * n * (1 if figure == "Qty" else 7) for n in (1, 2, 3, 4, 10) for figure in figures]
        rows.append(["     " * indent + label, *cells])
    return rows


def read(shop, rows, **settings):
    return shop.read(table(",".join(rows[0]), rows[1:]), **{"target": "Qty", **settings})


def sold(*series, periods=MONTHS):
    return sorted((day, units * n, *keys) for units, *keys in series for n, day in enumerate(periods, 1))


@pytest.mark.parametrize("figures", [("Qty",), ("Total", "Qty", "Count")])
@pytest.mark.parametrize("grain", PERIODS)
def test_the_quantity_is_read_under_each_period(shop, grain, figures):
    names, periods = PERIODS[grain]
    assert read(shop, pivot(names, figures=figures)) == sold((301, "tea"), (20, "Colgate Total"), periods=periods)


@pytest.mark.parametrize("months", [MONTH_NAMES, ["Nov", "Dec", "Jan", "Feb"]])
def test_years_and_quarters_may_stand_above_the_months(shop, months):
    rows = pivot(months, figures=("Total", "Qty"), over=[["2023", "", "2024", ""], ["Q4 2023", "", "Q1 2024", ""]])
    assert read(shop, rows) == sold((301, "tea"), (20, "Colgate Total"))


@pytest.mark.parametrize("last_lines", [[], [[""]]], ids=["regular", "with an empty line"])
def test_groups_are_not_counted_twice(shop, last_lines):
    rows = pivot(lines=NESTED) + last_lines
    assert read(shop, rows) == sold((1, "tea"), (20, "Colgate Total"), (300, "tea"))
    assert '"North" is left out as the total' in shop.said
    assert read(shop, rows, series=[]) == sold((1,), (20,), (300,))


def test_each_level_may_be_a_key_in_a_workbook_with_merged_cells(shop):
    workbook = openpyxl.Workbook()
    for row in pivot(lines=[*NESTED, (1, "Web", 5)], figures=("Total", "Qty")):
        workbook.active.append([cell or None for cell in row])
    for cells in ("A1:A3", "B1:I1", "B2:C2", "D2:E2", "F2:G2", "H2:I2", "J1:K2"):
        workbook.active.merge_cells(cells)
    workbook.save(path := shop.folder / "sales.xlsx")
    assert shop.read(sales=str(path), target="Qty", series=["shop", "item"]) == sold(
        (1, "North", "tea"), (20, "North", "Colgate Total"), (300, "South", "tea"), (5, "Web", "Web")
    )


def test_a_row_that_is_not_the_sum_of_those_indented_below_it_stays(shop):
    assert read(shop, pivot(lines=[(0, "tea", 3), (1, "jam", 2)])) == sold((3, "tea"), (2, "jam"))
    assert '"tea" is not the sum of the rows indented below it' in shop.said


def test_months_that_recur_each_year_are_no_figures(shop):
    years = (2022, 2023, 2024)
    quarters = "".join(f",Q1 {year},," for year in years)
    content = f"{quarters}\n{''.join(f',{year},,' for year in years)}\nitem{',Jan,Feb,Mar' * 3}\ntea{',1' * 9}\n"
    assert shop.read(content) == [(date(year, month, 1), 1, "tea") for year in years for month in (1, 2, 3)]


def test_a_table_of_only_the_total_is_one_series(shop):
    assert read(shop, pivot(lines=FLAT[:1]), series=[]) == sold((321,))


def test_the_periods_may_be_the_rows(shop):
    lines = [(0, "Total", 3), (1, "2024", 3), (2, "January 2024", 1), (2, "February 2024", 2)]
    rows = read(shop, pivot(["a", "b", "c", "d"], lines, ("Total", "Qty")), column_per="item")
    assert rows == sorted(
        (day, units * n, item) for units, day in enumerate(MONTHS[2:], 1) for n, item in enumerate("abcd", 1)
    )


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (pivot(figures=("Revenue",)), 'no figure is headed "Qty", so "Revenue" is read'),
        (pivot([*MONTH_NAMES[:3], "None"]), 'column "None" is not read'),
        (pivot(["", *MONTH_NAMES[1:]], over=[["2022", "2023", "2024", ""]]), 'column "2022" is not read'),
    ],
)
def test_a_doubtful_column_is_named(shop, rows, warning):
    read(shop, rows)
    assert warning in shop.said


@pytest.mark.parametrize(
    ("rows", "series", "message"),
    [
        (pivot(figures=("Total", "Count")), [], "The figures are: Total, Count"),
        (
            pivot(["Web", "Shop", "Web", "Web"], over=[["Jan 2024", "", "Feb 2024", "Mar 2024"]]),
            ["item"],
            "above several",
        ),
        (pivot(), ["shop", "item"], "names 2 keys, but the one column of labels has 1 level"),
        ([row[::-1] for row in pivot()], ["item"], 'no column "item"'),
    ],
)
def test_what_cannot_be_read_surely_is_refused(shop, rows, series, message):
    with pytest.raises(ShelfcastError, match=message):
        read(shop, rows, series=series)
