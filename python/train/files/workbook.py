"""Read a spreadsheet as text cells."""

from collections.abc import Iterator
from pathlib import Path

from python_calamine import CalamineWorkbook

from train.errors import ShelfcastError
from train.files.grid import Grid, batch_of, numbers_with_a_point
from train.files.layout import HEADER_ROWS, Layout, choose_header


def read_workbook(path: Path, layout: Layout, sheet: str | None) -> Grid:
    with path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    # --sheet settles a choice. A workbook of one sheet, such as the plans beside the sales, has none.
    names = [name for name in workbook.sheet_names if sheet and name.casefold() == sheet.casefold()]
    if sheet and not names and layout.spread:
        raise ShelfcastError(
            f'{path.name}: no sheet "{sheet}". Pass --sheet with one of: {", ".join(workbook.sheet_names)}.'
        )
    sheets = {name: workbook.get_sheet_by_name(name).to_python(False) for name in workbook.sheet_names}

    def top_rows(names: list[str]) -> Iterator[tuple[str, int, list[str]]]:
        for name in names:
            for line, row in enumerate(sheets[name][:HEADER_ROWS], 1):
                yield name, line, [_text(cell) for cell in row]

    header = choose_header(path.name, top_rows(names or list(sheets)), layout)
    for other in [] if names else sheets.keys() - {header.origin}:
        try:
            rival = choose_header(path.name, top_rows([other]), layout)
        except ShelfcastError:
            continue
        if rival.positions.keys() == header.positions.keys():
            raise ShelfcastError(
                f'{path.name}: the sheets "{header.origin}" and "{other}" both hold these columns. '
                "Pass --sheet, or save each as a file in one folder to read them all."
            )
    numeric = numbers_with_a_point(header)
    rows = (
        (line, [_text(cell, n in numeric) for n, cell in enumerate(row)])
        for line, row in enumerate(sheets[header.origin][header.line :], header.line + 1)
    )
    return Grid(header, iter([batch_of(rows, header)]))


def _text(cell: object, numeric: bool = False) -> str:
    if not isinstance(cell, float):
        return str(cell)
    if cell.is_integer():
        return str(int(cell))
    return f"{cell}e0" if numeric and "e" not in str(cell) else str(cell)
