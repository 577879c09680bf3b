"""Tell totals, repeated headers and notes from rows of data that have a bad date."""

import re
from collections.abc import Mapping

from train.files.layout import NUMBERS, Column, plain_name
from train.files.spellings import is_total, mentions_total


def why_not_data(row: Mapping[Column, str | None], headings: Mapping[str, str], at_edge: bool) -> str | None:
    """What a row without a readable date is, if it is not data. `at_edge`: no data lies beyond it in its file."""
    filled = {column: cell for column, cell in row.items() if cell}
    labels = [cell for column, cell in filled.items() if column.kind not in NUMBERS]
    dates = [cell for column, cell in filled.items() if column.kind in ("date", "period")]
    has_digits = [cell for cell in filled.values() if re.search(r"\d", cell)]
    if all(plain_name(cell) == plain_name(headings[column.name]) for column, cell in filled.items()):
        return "a repeated header"
    if any(is_total(word) for cell in dates for word in (cell, *cell.split())):
        return "a totals row"
    if not dates and (any(map(mentions_total, filled.values())) or (at_edge and has_digits and not labels)):
        return "a totals row"
    if at_edge and (not has_digits or (len(filled) == 1 and re.search(r"[^\W\d]{3}", has_digits[0]))):
        return "a note"
    return None
