from datetime import date

import duckdb
import pytest

from importing import Shop
from train.errors import ShelfcastError


def imported(folder, content):
    shop = Shop(folder)
    shop.read("date,item,units\n2024-01-01,a,1\n2024-01-02,a,1\n", overrides_file=shop.file("changes.csv", content))
    return duckdb.read_parquet(str(shop.imported / "overrides.parquet")).order('"override position"')


def test_empty_keys_and_an_open_end_stay_as_they_are(tmp_path):
    rows = imported(tmp_path, "Item,Start,Until,Factor,Aisle\n,2024-02-01,9999-12-31,120%,07\n007,2024-02-02,,0.5,\n")
    assert rows.select('item, date, "end", factor, aisle, "override source"').fetchall() == [
        (None, date(2024, 2, 1), date(9999, 12, 31), 1.2, "07", "changes.csv, line 2"),
        ("007", date(2024, 2, 2), None, 0.5, None, "changes.csv, line 3"),
    ]


@pytest.mark.parametrize(("column", "cell"), [("factor", "+20%"), ("units", "+50")])
def test_a_change_is_not_taken_for_an_amount(tmp_path, column, cell):
    with pytest.raises(ShelfcastError, match=rf'line 2: "\{cell}" in column "{column}" looks like a change'):
        imported(tmp_path, f"item,date,{column}\na,2024-02-01,{cell}\n")


def test_an_error_cell_is_not_taken_for_an_empty_end(tmp_path):
    with pytest.raises(ShelfcastError, match='line 2: "#REF!" in column "end"'):
        imported(tmp_path, "item,date,end,factor\na,2024-02-01,#REF!,2\n")


def test_a_key_without_a_heading_is_warned_of(tmp_path):
    imported(tmp_path, ",date,factor\na,2024-02-01,2\n")
    assert "each row holds for all series" in (tmp_path / "imported" / "warnings.json").read_text()
