"""One column's distinct cells, on which its type is decided."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from train.errors import ShelfcastError
from train.files.layout import Column
from train.files.paths import Source

# A row's `place` is one number that sorts by file, then by line.
LINES_PER_FILE = 2**36
FULL_WIDTH = "".join(map(chr, range(0xFF01, 0xFF5F)))
ASCII = "".join(map(chr, range(0x21, 0x7F)))
NO_VALUE = "('na', 'n/a', '#n/a', 'n.a.', 'nan', 'null', 'none', '\\n', '-', '--', '\u2013', '\u2014')"
# A spreadsheet's errors in any language, such as #DIV/0!, #NAME? and #NV.
ERROR_VALUE = r"#\S+[!?]|#n/?[abdv]|#н/д|##+|err:\d+"


def no_value(text: str) -> str:
    """SQL for whether lower-case text stands for an empty cell."""
    return f"({text} in {NO_VALUE} or regexp_full_match({text}, '{ERROR_VALUE}'))"


def locate(files: list[Source], place: int) -> str:
    path = files[place // LINES_PER_FILE]
    if not isinstance(path, Path):
        return path.locate(place % LINES_PER_FILE)
    namesakes = sum(other.name == path.name for other in files) > 1
    unit = "row" if path.suffix.lower() == ".parquet" else "line"
    return f"{path if namesakes else path.name}, {unit} {place % LINES_PER_FILE}"


def narrow(sql: str) -> str:
    """SQL for a cell with full-width characters, odd spaces and the typographic minus made plain."""
    odd, plain = FULL_WIDTH + "\u2212\u00a0\u202f\u2009\u2019", (ASCII + "-   '").replace("'", "''")
    return f"case when strlen({sql}) = length({sql}) then {sql} else translate({sql}, '{odd}', '{plain}') end"


@dataclass
class Cells:
    """The table `name` has a row for each distinct `cell`, with its `repeats` and its first `place`.

    Each reader of a kind turns it into the table `typed`, of `cell` and `value`.
    """

    db: DuckDBPyConnection
    name: str
    column: Column
    heading: str
    files: list[Source]

    @property
    def typed(self) -> str:
        return f"{self.name}_typed"

    def first(self, table: str, condition: str) -> tuple[Any, ...] | None:
        """The earliest (place, cell, rows in all) that meets the condition."""
        rows = self.db.execute(
            f"select min(place), arg_min(cell, place), sum(repeats) from {table} where {condition}"
        ).fetchall()
        return rows[0] if rows[0][0] is not None else None

    def describe(self, place: int, cell: str) -> str:
        return f'{locate(self.files, place)}: "{cell[:60]}" in column "{self.heading}"'

    def refuse(self, table: str, condition: str, complaint: str) -> None:
        if found := self.first(table, condition):
            others = f" ({found[2]:,} rows are like it.)" if found[2] > 1 else ""
            raise ShelfcastError(f"{self.describe(*found[:2])} {complaint}{others}")
