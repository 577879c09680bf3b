"""Find the row that heads a table, and the wanted columns in it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle, pairwise, zip_longest
from statistics import median_low

from train.errors import ShelfcastError
from train.files.figures import header_over_figures
from train.files.layout import FEWEST_PERIODS, Column, Header, Layout, plain_name, suggestion
from train.files.period_names import in_year, is_period, is_year, period_name, unit_of
from train.files.spellings import is_total, mentions_total, readings

Candidate = tuple[str, int, Sequence[str]]
Row = tuple[str, int, list[str]]
# Years and quarters may stand above months. Above figures, so may the months and the word "Total".
ROWS_ABOVE_MONTHS = 2
ROWS_ABOVE_FIGURES = 4
# Shopify heads its order numbers "Name".
ORDER_HEADING = re.compile(r"name|(order|invoice|receipt|transaction|sale)(id|no|nr|number|name|ref|reference)?")


class MissingColumn(ShelfcastError):
    def __init__(self, place: str, column: Column, header: Header, layout: Layout) -> None:
        advice = f"{suggestion(column.name, header.cells)}\n{_way_out(column, header, layout)}"
        super().__init__(f'{place}: no column "{column.name}". {advice}')
        self.column, self.headings = column, header.cells


def choose_header(place: str, candidates: Iterable[Candidate], layout: Layout) -> Header:
    """The first of the candidates (origin, line, cells) that holds the most wanted columns."""
    rows = [(origin, line, list(map(_tidy, cells))) for origin, line, cells in candidates if any(cells)]
    if not rows:
        raise ShelfcastError(f"{place}: the file is empty. Export it again.")
    headers = [_match(Header(cells, line, origin=origin), layout) for origin, line, cells in rows]
    if layout.spread:
        stacked = (_match(header, layout) for header in _headers_of_several_rows(rows, layout))
        headers += _without_upper_rows([header for header in stacked if header.spread], layout.spread)
    header = max(headers, key=lambda header: (header.fit, -header.line))
    if header.missing and all(column.name == layout.spread for column in header.positions):
        pivots = [each for each in headers if each.spread and (each.figure or not each.cells[0])]
        pivot = max(pivots, key=lambda each: (bool(each.figure), each.is_stacked, -each.line), default=None)
        if pivot and (_name_unheaded(pivot, _below(pivot, rows), layout) or pivot.figure):
            header = pivot
    if header.fault:
        raise ShelfcastError(f"{place}, line {header.line}: {header.fault}")
    if not (header.positions or header.spread or header.date_parts):
        header = max(headers, key=lambda header: (len(header.cells), -header.line))
    for column in header.missing:
        raise MissingColumn(place, column, header, layout)
    if header.is_stacked:
        _refuse_periods_out_of_order(place, header)
    if layout.others:
        header.positions |= {Column(header.cells[n], layout.others): n for n in _free(header)}
    for position in [*header.positions.values(), *header.date_parts]:
        name = header.cells[position]
        if sum(cell.casefold() == name.casefold() for cell in header.cells) > 1:
            where = f"{place}, line {header.line}" if header.line else place
            raise ShelfcastError(f'{where}: two columns are named "{name}". Rename one.')
    header.texts = _text_positions(_below(header, rows))
    if layout.spread and not header.spread:
        header.order = next((n for n in _free(header) if ORDER_HEADING.fullmatch(plain_name(header.cells[n]))), None)
    return header


def _text_positions(rows: list[list[str]]) -> list[int]:
    """The columns whose cells mostly hold words or codes, and not numbers or dates."""
    columns = [list(filter(None, cells)) for cells in zip_longest(*rows)]
    return [n for n, cells in enumerate(columns) if sum(map(_is_text, cells)) > len(cells) / 2]


def _is_text(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not (is_period(cell) or re.search(r"\d:\d\d", cell))


def _below(header: Header, rows: list[Row]) -> list[list[str]]:
    return [cells for origin, line, cells in rows if origin == header.origin and line > header.line]


def _name_unheaded(header: Header, body: list[list[str]], layout: Layout) -> bool:
    """Give the missing keys to a pivot table's labels, if these have no heading and the match is beyond doubt."""
    width = header.first_figure if header.figure else header.spread[0]
    labels = [n for n in range(width) if any(any(cells[n : n + 1]) for cells in body)]
    keys = [c for c in header.missing if (c.name == layout.when if layout.column_per else c.flag == "--series")]
    if any(header.cells[:width]) or keys != header.missing or len(labels) not in (1, len(keys)):
        return False
    for key, n in zip(keys, cycle(labels)):
        header.positions[key], header.cells[n] = n, key.name
    header.unheaded, header.missing = [key.name for key in keys], []
    return True


def _tidy(cell: str) -> str:
    return " ".join(cell.replace("\ufeff", "").replace("\0", "").split())


def _free(header: Header) -> list[int]:
    taken = {*header.positions.values(), *header.date_parts}
    return [n for n, cell in enumerate(header.cells) if cell and n not in taken]


def _match(header: Header, layout: Layout) -> Header:
    plain = [plain_name(cell) for cell in header.cells]

    def find(name: str) -> int | None:
        if name in header.cells:
            return header.cells.index(name)
        return plain.index(plain_name(name)) if name.strip() and plain_name(name) in plain else None

    for column in layout.columns:
        for name in (column.name, *column.aliases):
            if (position := find(name)) is not None:
                header.positions[column] = position
                break
            if column.name == layout.when and None not in (parts := [find(part) for part in name.split(",")]):
                header.date_parts = [n for n in parts if n is not None]
                break
    dated = header.date_parts or any(column.name == layout.when for column in header.positions)
    if layout.column_per:
        header.positions = {
            c: n for c, n in header.positions.items() if c.name not in (layout.column_per, layout.spread)
        }
        header.spread = [n for n in _free(header) if not is_total(header.cells[n])]
    elif layout.spread and not dated and not layout.count_rows and len(_free(header)) >= FEWEST_PERIODS:
        _match_periods(header, layout)
    given = {layout.spread, layout.column_per or layout.when} if header.spread else set()
    given |= {layout.when} if header.date_parts else set()
    header.positions = {column: n for column, n in header.positions.items() if column.name not in given}
    header.missing = [c for c in layout.columns if c.required and c not in header.positions and c.name not in given]
    return header


def _match_periods(header: Header, layout: Layout) -> None:
    cells = header.cells
    free = [n for n in _free(header) if not mentions_total(cells[n])]
    if any(column.kind == "period" for column in layout.columns):
        dated = _numbered(header)
    else:
        dated = [n for n in free if is_period(cells[n])]
        years = [n for n in free if unit_of(cells[n]) == "year"]
        if years and not dated:
            # A row for each year, with a column for each of its months or weeks.
            dated = [n for n in free if is_period(in_year("2020", cells[n]))]
            header.date_parts = years[:1] if len(dated) >= FEWEST_PERIODS else []
    if len(dated) >= FEWEST_PERIODS:
        # A heading that lies among the periods but is not one is kept, so that it is refused by name later.
        among = [n for n in free if dated[0] <= n <= dated[-1]]
        # A quarter or a year among months is their total.
        usual = median_low(_length(cells[n]) for n in dated)
        header.spread = [n for n in among if _length(cells[n]) <= usual]


def _length(heading: str) -> int:
    """How many months a heading spans: 0 for a day, a week or anything else."""
    if is_year(heading) or re.fullmatch(r"(\d{4}\W*)?H[12](\W*\d{2,4})?", heading):
        return 12
    if name := period_name(heading):
        return {"quarter": 3, "month": 1}.get(name.unit, 0)
    return int(bool(readings(heading)) and len(re.findall(r"\d+|[^\W\d]+", heading)) == 2)


def _numbered(header: Header) -> list[int]:
    cells = header.cells
    return [n for n in _free(header) if re.fullmatch(r"\D*\d+", cells[n]) and not mentions_total(cells[n])]


def _headers_of_several_rows(rows: list[Row], layout: Layout) -> Iterator[Header]:
    """A pivot table writes a year once above its months, or a month once above its figures."""
    for n, (origin, line, lower) in enumerate(rows):
        above = [(line - at, cells) for other, at, cells in rows[:n] if other == origin]
        heading_rows = [cells for distance, cells in above if distance <= ROWS_ABOVE_FIGURES]
        if header := header_over_figures(heading_rows, Header(lower, line, origin=origin), layout):
            yield header
        for upper in (cells for distance, cells in above if distance <= ROWS_ABOVE_MONTHS):
            spans = _filled_rightwards(upper, len(lower))
            if sum(map(is_year, spans)) > len({*filter(is_year, spans)}) + 1:
                named = [_in_year(span, cell) for span, cell in zip(spans, lower, strict=True)]
                # The keys may be headed in the upper row.
                first = next(at for at, span in enumerate(spans) if is_year(span) or is_period(span))
                named[:first] = [cell or over for cell, over in zip(lower[:first], upper, strict=False)]
                yield Header(named, line, origin=origin, is_stacked=True)


def _without_upper_rows(headers: list[Header], target: str) -> list[Header]:
    """Names that are repeated right above the figures, such as sales teams, are no figures themselves."""
    figure_rows = {(header.origin, header.line) for header in headers if header.figure}
    return [
        header
        for header in headers
        if plain_name(header.figure) == plain_name(target) or (header.origin, header.line + 1) not in figure_rows
    ]


def _filled_rightwards(cells: list[str], width: int) -> list[str]:
    filled = [""]
    for cell in [*cells, *[""] * width][:width]:
        filled.append(cell or filled[-1])
    return filled[1:]


def _in_year(year: str, cell: str) -> str:
    return in_year(year, cell) if cell and is_year(year) and not is_period(cell) else cell


def _refuse_periods_out_of_order(place: str, header: Header) -> None:
    """July to June under one year belong to two calendar years, and nothing says to which."""
    names = [header.cells[n] for n in header.spread]
    days = [(min(found.values()), name) for name in names if (found := readings(name))]
    for (earlier, before), (later, after) in pairwise(days):
        if earlier.year == later.year and (earlier.month, later.month) == (12, 1):
            raise ShelfcastError(
                f'{place}, line {header.line}: "{after}" follows "{before}", as in a fiscal year. '
                "Head each month with its calendar year."
            )


def _way_out(column: Column, header: Header, layout: Layout) -> str:
    if column.name == layout.when:
        if sum(plain_name(cell) == plain_name(str(layout.spread)) for cell in header.cells) >= FEWEST_PERIODS:
            return (
                f'A pivot table needs {FEWEST_PERIODS} or more periods above "{layout.spread}". '
                "If its rows are the periods and each item has a column, pass --column-per item."
            )
        units = {unit_of(cell): cell for cell in header.cells}
        finer = [["month", "day"], ["week"], ["month"], ["period"], ["quarter"]]
        for parts in (parts for parts in finer if {"year", *parts} <= units.keys()):
            return f"If several columns spell the date, pass --date '{','.join(units[u] for u in ['year', *parts])}'."
        if layout.spread and len(numbered := _numbered(header)) >= FEWEST_PERIODS:
            return f'If "{header.cells[numbered[0]]}" and the like are numbered periods, pass --grain number.'
    named = f"Name the right one with {column.flag}." if column.flag else "Add it to the file."
    if column.name == layout.spread:
        key = next((other.name for other in header.missing if other.flag == "--series"), "item")
        return (
            f"{named} If each row is one unit, pass --count-rows. "
            f"If each {key} has a column of its own, pass --column-per {key}."
        )
    return named
