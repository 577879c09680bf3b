"""A random table, written in a random dialect and layout, is read back whole."""

import csv
import io
import random
from datetime import date

import openpyxl
import pytest

from importing import days

ITEMS = ["tea", "007", "Café au lait", 'pipe 3/4"', "salt, fine", "a;b", "Total Care", "=1+1"]
SPELLINGS = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%Y%m%d", "%B %d, %Y"]


def by_row(sold, spell):
    return [["Date", "ITEM", "units"], *([spell(day), item, units] for (day, item), units in sold.items())], {}


def by_parts(sold, spell):
    rows = [[item, day.day, day.month, day.year, units] for (day, item), units in sold.items()]
    return [["item", "Tag", "Monat", "Jahr", "units"], *rows], {"date": "Jahr,Monat,Tag"}


def by_day(sold, spell):
    dates, items = (sorted(set(part)) for part in zip(*sold, strict=True))
    return [
        ["item", *map(spell, dates)],
        *([item, *(sold.get((day, item), "") for day in dates)] for item in items),
    ], {}


def by_item(sold, spell):
    rows, _ = by_day(sold, spell)
    rows[0][0] = "date"
    return list(zip(*rows, strict=True)), {"column_per": "item"}


def as_text(rows, rng):
    marks = rng.choice([{",": ""}, {}, {",": ".", ".": ","}, {",": " ", ".": ","}])
    text = io.StringIO()
    quoting, ending = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), rng.choice(["\n", "\r\n"])
    csv.writer(text, delimiter=rng.choice(",;\t|"), quoting=quoting, lineterminator=ending).writerows(
        [f"{cell:,.2f}".translate(str.maketrans(marks)) if isinstance(cell, float) else cell for cell in row]
        for row in rows
    )
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def as_workbook(rows, rng):
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        workbook.active.append(row)
    for cell in (cell for row in workbook.active for cell in row if cell.data_type == "f"):
        cell.data_type = "s"
    workbook.save(content)
    return content.getvalue()


@pytest.mark.parametrize("seed", range(12))
def test_random_table_comes_back(shop, seed):
    rng = random.Random(seed)
    dates = days(rng.randint(32, 45), date(rng.randint(2015, 2024), rng.randint(1, 12), 1))
    items = rng.sample(ITEMS, rng.randint(2, 5))
    sold = {(day, item): rng.randint(1, 900_000) / 100 for day in dates for item in items if rng.random() < 0.9}
    spelling = rng.choice(SPELLINGS)
    rows, settings = [by_row, by_parts, by_day, by_item][seed % 4](sold, lambda day: day.strftime(spelling))
    rows = [*rng.choice([[], [["Sales report"], []]]), *rows]
    content = (as_workbook if seed % 3 == 0 else as_text)(rows, rng)
    assert shop.read(content, **settings) == sorted((day, units, item) for (day, item), units in sold.items())
