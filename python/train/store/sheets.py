"""Tables as sheets of an Excel workbook, ready to read and to print. No cell is ever a formula."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from train.errors import ShelfcastError

# Excel's own limits.
MOST_ROWS, LONGEST_SHEET_NAME, RESERVED_SHEET_NAME = 1_048_576, 31, "history"
NOT_IN_SHEET_NAMES = r"[\[\]:*?/\\\x00-\x1f\x7f\ufffe\uffff]"
# In characters. A longer text wraps, and the margin leaves room for a filter's button.
WIDEST_COLUMN, COLUMN_MARGIN = 50, 4
# So many rows show how wide a column must be, without a second pass over a long table.
ROWS_TO_MEASURE = 2000
A4_PAPER = 9
TEXT, DAY, WHOLE, MONEY = "@", "yyyy-mm-dd", "#,##0", "#,##0.00"
# A number is shown with no more decimals than a gram in tonnes needs.
MOST_DECIMALS = 6
HEADING = {"bold": True, "bg_color": "#E8ECF1", "bottom": 1}
TOTAL = {"bold": True, "top": 1}
TITLE = {"bold": True, "font_size": 14}
NOTE = {"italic": True, "font_color": "#555555"}


@dataclass(frozen=True)
class Column:
    heading: str
    values: Sequence[Any]
    """Texts, numbers or dates, with None for an empty cell."""
    is_money: bool = False
    is_summed: bool = False

    @property
    def known(self) -> list[Any]:
        return [value for value in self.values if value is not None]

    @property
    def total(self) -> float | None:
        return round(math.fsum(self.known), MOST_DECIMALS) if self.is_summed and self.known else None

    @property
    def number_format(self) -> str:
        known = self.known
        if not known or isinstance(known[0], str):
            return TEXT
        if isinstance(known[0], date):
            return DAY
        decimals = max(len(f"{value:.{MOST_DECIMALS}f}".rstrip("0").partition(".")[2]) for value in set(known))
        return f"{WHOLE}.{'0' * decimals}" if decimals > (2 if self.is_money else 0) else self.plain_format

    @property
    def plain_format(self) -> str:
        return MONEY if self.is_money else WHOLE

    @property
    def width(self) -> int:
        shown = [self.heading, *self.values[:ROWS_TO_MEASURE], self.total]
        texts = [f"{value:,.2f}" if isinstance(value, int | float) else str(value or "") for value in shown]
        return min(max(map(len, texts)) + COLUMN_MARGIN, WIDEST_COLUMN)


@contextmanager
def new_workbook(path: Path, row_by_row: bool = False) -> Iterator[Workbook]:
    """`row_by_row` keeps a long table out of memory, at the cost of an open file for each sheet."""
    book = Workbook(path, {"constant_memory": row_by_row, "nan_inf_to_errors": True})
    yield book
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None


def add_sheet(book: Workbook, name: str, columns: Sequence[Column], title: str = "", notes: Sequence[str] = ()) -> None:
    """A table under its title, with a row of totals if any column is summed, and then the notes."""
    heading_row = 2 if title else 0
    last_row = heading_row + len(columns[0].values)
    refuse_too_many_rows(last_row + 3 + len(notes))
    sheet = book.add_worksheet(name)
    styles = [style_of(column) for column in columns]
    for place, column in enumerate(columns):
        sheet.set_column(place, place, column.width)

    if title:
        write_cell(sheet, 0, 0, title, book.add_format(TITLE))
    headings = [book.add_format(style | HEADING) for style in styles]
    write_row(sheet, heading_row, [column.heading for column in columns], headings)
    formats = [book.add_format(style) for style in styles]
    for row, values in enumerate(zip(*(column.values for column in columns), strict=True), heading_row + 1):
        write_row(sheet, row, values, formats)
    if any(column.is_summed for column in columns):
        totals = ["Total", *(column.total for column in columns[1:])]
        write_row(sheet, last_row + 1, totals, [book.add_format(style | TOTAL) for style in styles])
    else:
        sheet.autofilter(heading_row, 0, last_row, len(columns) - 1)
    for row, note in enumerate(notes, last_row + 3):
        write_cell(sheet, row, 0, note, book.add_format(NOTE))

    sheet.freeze_panes(heading_row + 1, 0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    set_up_printing(sheet, heading_row)


def refuse_too_many_rows(rows: int) -> None:
    if rows > MOST_ROWS:
        raise ShelfcastError(f"a sheet holds {MOST_ROWS:,} rows, and this needs {rows:,}. Name a file ending in .csv.")


def style_of(column: Column) -> dict[str, Any]:
    number_format = column.number_format
    side = {"align": "left", "text_wrap": True} if number_format == TEXT else {"align": "right"}
    return {"num_format": number_format, "valign": "top", **side}


def write_row(sheet: Worksheet, row: int, values: Sequence[Any], formats: Sequence[Any]) -> None:
    for place, (value, cell_format) in enumerate(zip(values, formats, strict=True)):
        write_cell(sheet, row, place, value, cell_format)


def write_cell(sheet: Worksheet, row: int, place: int, value: Any, cell_format: Any) -> None:
    """By its type alone: the library's own `write` would make formulas and links of some texts."""
    if value is None:
        sheet.write_blank(row, place, None, cell_format)
    elif isinstance(value, date):
        sheet.write_datetime(row, place, value, cell_format)
    elif not isinstance(value, str):
        sheet.write_number(row, place, value, cell_format)
    elif value.startswith("<r>") and value.endswith("</r>"):
        # The library would take this text for its own markup. In pieces, it is escaped.
        sheet.write_rich_string(row, place, value[0], value[1], value[2:], cell_format)
    else:
        sheet.write_string(row, place, value, cell_format)


def set_up_printing(sheet: Worksheet, heading_row: int) -> None:
    """One page wide, with the headings on every page."""
    sheet.set_landscape()
    sheet.set_paper(A4_PAPER)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(heading_row)
    sheet.set_footer("&L&A&RPage &P of &N")


def sheet_names(wanted: Sequence[str]) -> list[str]:
    """The nearest names that Excel allows. It takes two that differ only in case for the same."""
    names, taken = [], {RESERVED_SHEET_NAME}
    for text in wanted:
        allowed = " ".join(re.sub(NOT_IN_SHEET_NAMES, " ", text).split())
        name, count = shortened(allowed, ""), 1
        while name.casefold() in taken:
            count += 1
            name = shortened(allowed, f" ({count})")
        taken.add(name.casefold())
        names.append(name)
    return names


def shortened(name: str, suffix: str) -> str:
    """Excel counts in UTF-16, where an emoji is two characters, and allows no apostrophe at either end."""
    room = LONGEST_SHEET_NAME - len(suffix)
    start = name.encode("utf-16-le")[: 2 * room].decode("utf-16-le", errors="ignore")
    return (start.strip("' ") or "Sheet") + suffix
