"""Head the columns of a pivot table whose last heading row names its figures, such as quantity and revenue."""

import re
from collections import Counter

from train.files.layout import FEWEST_PERIODS, Header, Layout, plain_name
from train.files.period_names import in_year, is_period, is_year
from train.files.spellings import mentions_total

# A column's headings from the top down, such as ("Total", "2025", "March 2025").
Headings = tuple[str, ...]
# What a row of data may repeat in place of numbers.
NO_FIGURE = re.compile(r"#?n\W?a\W?|nan|null|none|#\S+[!?]", re.IGNORECASE)


def header_over_figures(above: list[list[str]], row: Header, layout: Layout) -> Header | None:
    """If `row` names figures, a header in which each column of the quantity bears the heading above it."""
    figures = [cell for cell, count in Counter(row.cells).items() if count >= FEWEST_PERIODS and _is_name(cell)]
    wanted = [figure for figure in figures if plain_name(figure) == plain_name(str(layout.spread))]
    if not figures:
        return None
    first = row.cells.index(figures[0])
    above = [[*cells, *[""] * len(row.cells)][: len(row.cells)] for cells in above if any(cells[first:])]
    if not above:
        return None
    headings = _headings_by_column(above, first)
    if not wanted and (layout.column_per or not _names_other_figures(row.cells, figures, headings)):
        return None
    figure = (wanted or figures)[0]
    positions = [n for n in headings if row.cells[n] == figure]
    names = {n: _name(headings[n], layout) for n in positions}
    if _ends_in_total(above, positions, headings):
        del names[positions[-1]]
    # The keys may be headed in any of the rows.
    labels = [next(filter(None, (cells[n] for cells in [row.cells, *above[::-1]])), "") for n in range(first)]
    cells = labels + [names.get(n, "") for n in headings]
    header = Header(cells, row.line, origin=row.origin, is_stacked=True, figure=figure, first_figure=first)
    if not wanted and figures[1:]:
        header.fault = f'no figure "{layout.spread}". The figures are: {", ".join(figures)}.\nName one with --target.'
    elif repeated := [name for name, count in Counter(names.values()).items() if name and count > 1]:
        header.fault = (
            f'"{repeated[0]}" stands above several columns of "{figure}".\n'
            f"Group the pivot table's columns by {layout.column_per or 'period'} alone, and export it again."
        )
    return header


def _is_name(cell: str) -> bool:
    """A month without its year is repeated along a row too, but names no figure."""
    return any(map(str.isalpha, cell)) and not (NO_FIGURE.fullmatch(cell) or is_period(in_year("2020", cell)))


def _headings_by_column(above: list[list[str]], first: int) -> dict[int, Headings]:
    """A heading holds for the columns to its right, up to the next one in its row or in a higher row."""
    by_column: dict[int, Headings] = {}
    current = ("",) * len(above)
    for n, own in list(enumerate(zip(*above, strict=True)))[first:]:
        highest = next((level for level, cell in enumerate(own) if cell and cell != current[level]), len(own))
        by_column[n] = current = current[:highest] + own[highest:]
    return by_column


def _names_other_figures(cells: list[str], figures: list[str], headings: dict[int, Headings]) -> bool:
    """Whether a row that lacks the quantity's name heads figures all the same, and is not weekdays or data."""
    if not all(_is_name(cells[n]) and not re.search(r"\d", cells[n]) for n in headings if cells[n]):
        return False
    if len(figures) == 1:
        return not any(cells[: min(headings)])
    first, second = (cells.index(figure) for figure in figures[:2])
    return headings[first] == headings[second]


def _name(headings: Headings, layout: Layout) -> str:
    """The finest period among a column's headings, or else the lowest of them."""
    lowest_first = [heading for heading in reversed(headings) if heading] or [""]
    if layout.column_per or mentions_total(lowest_first[0]):
        return lowest_first[0]
    year = next(filter(is_year, lowest_first), None)
    for heading in lowest_first:
        if is_period(heading):
            return heading
        if year and heading != year and is_period(in_year(year, heading)):
            return in_year(year, heading)
    return lowest_first[0]


def _ends_in_total(above: list[list[str]], positions: list[int], headings: dict[int, Headings]) -> bool:
    """Odoo ends each row with its total, in a column that has nothing above the figure's name."""
    before, last = positions[-2:]
    return headings[before] == headings[last] and not any(cells[last] for cells in above)
