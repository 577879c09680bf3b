"""Type a column of names or codes."""

from train.files.cells import Cells
from train.files.layout import MAYBE_NUMBERS


def type_labels(cells: Cells) -> None:
    if cells.column.required:
        cells.refuse(
            cells.name,
            r"regexp_full_match(cell, '\d[.,]\d+E\+\d\d')",
            "is a long code that a spreadsheet has rounded. Export the column as text.",
        )
    # A data frame turns the code 12 into 12.0, and Excel guards the code 007 as ="007".
    all_whole = not cells.first(cells.name, r"not regexp_full_match(cell, '\d+(\.0)?')")
    whole = r"regexp_replace(cell, '\.0$', '')"
    value = whole if all_whole else """regexp_replace(nfc_normalize(cell), '^="(.*)"$', '\\1')"""
    if cells.column.kind in MAYBE_NUMBERS:
        value = rf"regexp_replace({value}, '^(-?\d+\.\d+)e0$', '\1')"
    cells.db.execute(f"create or replace table {cells.typed} as select cell, {value} as value from {cells.name}")
