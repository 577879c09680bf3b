"""Writes small files and imports them."""

from datetime import date, timedelta

import duckdb

from train.intake import import_sources
from train.sql import parquet


def days(count, first=date(2024, 1, 1), step=1):
    return [first + timedelta(n * step) for n in range(count)]


def table(header, rows, separator=","):
    return header + "\n" + "".join(separator.join(map(str, row)) + "\n" for row in rows)


class Shop:
    """A folder of files. Sales have the columns date, item and units unless the settings say otherwise."""

    def __init__(self, folder):
        self.folder = folder
        self.imported = folder / "imported"

    def file(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    def read(self, content=None, **settings):
        if content is not None:
            settings["sales"] = self.file("sales.csv", content)
        self.summary = import_sources({"series": ["item"], **settings}, self.imported)
        self.said = "\n".join(self.summary.lines + self.summary.warnings)
        return self.rows("sales")

    def rows(self, name):
        return duckdb.execute(f"from {parquet(self.imported / f'{name}.parquet')} order by all").fetchall()
