"""Read a spreadsheet as text cells."""

from collections.abc import Iterator
from pathlib import Path

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from train.errors import ShelfcastError
from train.files.error_cells import error_cells
from train.files.grid import Grid, batch_of, numbers_with_a_point
from train.files.header import Candidate, choose_header
from train.files.layout import HEADER_ROWS, Header, Layout


def read_workbook(path: Path, layout: Layout, sheet: str | None, notes: list[str]) -> Grid:
    with path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    sheets = {name: workbook.get_sheet_by_name(name) for name in _sheets_to_try(path, workbook, layout, sheet)}
    hidden = [each.name for each in workbook.sheets_metadata if each.visible != SheetVisibleEnum.Visible]
    hidden = [name for name in hidden if name not in sheets]
    passed_over = f"Hidden sheets are read only with --sheet: {', '.join(hidden)}." if hidden else ""
    try:
        header = _only_header(path, sheets, layout)
    except ShelfcastError as error:
        if not hidden:
            raise
        raise ShelfcastError(f"{error.message} {passed_over}") from None
    if len(workbook.sheet_names) > 1:
        notes.append(f'{path.name}: read the sheet "{header.origin}". {passed_over}'.strip())
    rows: list[list] = sheets[header.origin].to_python(False)
    for (row, column), error_text in error_cells(path, header.origin).items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = error_text
    _fill_merged(rows, sheets[header.origin], header, layout)
    numeric = numbers_with_a_point(header)
    lines = (
        (line, [_text(cell, n in numeric) for n, cell in enumerate(row)])
        for line, row in enumerate(rows[header.line :], header.line + 1)
    )
    return Grid(header, iter([batch_of(lines, header)]))


def _sheets_to_try(path: Path, workbook: CalamineWorkbook, layout: Layout, sheet: str | None) -> list[str]:
    sheets = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    named = [each.name for each in sheets if sheet and each.name.casefold() == sheet.casefold()]
    # --sheet settles a choice. A workbook of one sheet, such as the plans beside the sales, has none.
    if sheet and not named and layout.spread:
        raise ShelfcastError(
            f'{path.name}: no sheet "{sheet}". Pass --sheet with one of: {", ".join(workbook.sheet_names)}.'
        )
    return named or [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]


def _only_header(path: Path, sheets: dict[str, CalamineSheet], layout: Layout) -> Header:
    def top_rows(*names: str) -> Iterator[Candidate]:
        for name in names:
            for line, row in enumerate(sheets[name].to_python(False, HEADER_ROWS), 1):
                yield name, line, [_text(cell) for cell in row]

    header = choose_header(path.name, top_rows(*sheets), layout)
    for other in (name for name in sheets if name != header.origin):
        try:
            rival = choose_header(path.name, top_rows(other), layout)
        except ShelfcastError:
            continue
        if rival.positions.keys() == header.positions.keys():
            raise ShelfcastError(
                f'{path.name}: the sheets "{header.origin}" and "{other}" both hold these columns. '
                "Pass --sheet, or save each as a file in one folder to read them all."
            )
    return header


def _fill_merged(rows: list[list], sheet: CalamineSheet, header: Header, layout: Layout) -> None:
    """A merged cell holds for every row that it spans. A merged quantity was sold only once."""
    quantities = {*header.spread, *(n for column, n in header.positions.items() if column.name == layout.spread)}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
        if header.line <= top < len(rows) and left < len(rows[top]) and left not in quantities:
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]


def _text(cell: object, numeric: bool = False) -> str:
    if not isinstance(cell, float):
        return str(cell)
    if cell.is_integer():
        return str(int(cell))
    return f"{cell}e0" if numeric and "e" not in str(cell) else str(cell)
