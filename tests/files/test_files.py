"""Files as people save them give the clean file's rows, or an error that names the line and the way out."""

import gzip
from datetime import date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from importing import days, table
from train.errors import ShelfcastError
from train.files import delimited
from train.files.spellings import readings

CLEAN = "date,item,units\n2024-01-12,007,1250.5\n2024-01-13,Café,-2\n2024-01-14,007,3\n"
ROWS = [(date(2024, 1, 12), 1250.5, "007"), (date(2024, 1, 13), -2, "Café"), (date(2024, 1, 14), 3, "007")]
SEMICOLONS = CLEAN.replace(",", ";")
HEADER, *LINES = CLEAN.splitlines(keepends=True)


def dated(spelling):
    return table("date;item;units", [(day.strftime(spelling), item, units) for day, units, item in ROWS], ";")


SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows-1252": CLEAN.encode("cp1252"),
    "decomposed accent": CLEAN.replace("é", "e\u0301"),
    "gzip": gzip.compress(CLEAN.encode()),
    "mixed line ends": CLEAN.replace("\n", "\r", 2).replace("\n", "\r\n").rstrip(),
    "pipes and spaces": CLEAN.replace(",", " | "),
    "quotes after spaces": CLEAN.replace(",Café", ', "Café"'),
    "header spelling": CLEAN.replace("date,item,units", ' DATE ,"Ítem\n",Units.'),
    "title rows": "sep=,\nSales by date, item\n\n" + CLEAN,
    "empty rows": CLEAN.replace("-2\n", "-2\n\n  \n,,\n") + ",,\n\n",
    "trailing separators": HEADER + "".join(line.replace("\n", ",\n") for line in LINES),
    "guarded codes": CLEAN.replace("007", '="007"'),
    "german numbers": SEMICOLONS.replace("1250.5", "1.250,5 €").replace("-2", "2-"),
    "accountant's numbers": SEMICOLONS.replace("1250.5", "$1,250.50").replace("-2", "($2.00)"),
    "french numbers": SEMICOLONS.replace("1250.5", "1\u202f250,5").replace("-2", "\u22122"),
    "swiss numbers": CLEAN.replace("1250.5", "1'250.5").replace(",3", ",3e0"),
    "a unit on every number": HEADER + "".join(line.replace("\n", " kg\n") for line in LINES),
    "day first": dated("%d.%m.%Y %H:%M"),
    "dots in the time": dated("%d.%m.%Y %H.%M.%S"),
    "weekday first": dated("%a %d.%m.%Y"),
    "a remark of two lines": CLEAN.replace("\n", ",\n").replace("3,\n", '3,"Ring\nback, or, else, not"\n'),
    "month first": dated("%m/%d/%Y 11:30 PM"),
    "month names": dated("%A, %d %B %Y"),
    "compact": dated("%Y%m%d"),
    "offset": dated("%Y-%m-%dT23:30:00-05:00"),
    "serial numbers": CLEAN.replace("2024-01-12", "45303.75").replace("2024-01-13", "45304"),
    "unix time": CLEAN.replace("2024-01-12", "1705060800").replace("2024-01-13", "1705147200000"),
    "a column per day": "item,12/01/2024,13/01/2024,14/01/2024,Total\n007,1250.5,,3,1253.5\nCafé,,-2,,-2\n",
}


@pytest.mark.parametrize("name", SAME)
def test_variant_gives_the_clean_rows(shop, name):
    assert shop.read(SAME[name]) == ROWS


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        (CLEAN + "Total,,1251.5\n", "line 5: left out as a totals row"),
        (CLEAN + ",,1251.5\n", "line 5: left out as a totals row"),
        (CLEAN + "\nExported on 2024-01-15 by till 3\n", "line 6: left out as a note"),
        (CLEAN.replace("-2\n", "-2\n" + HEADER), "line 4: left out as a repeated header"),
        (CLEAN.replace("units\n", "units\nday,code,pieces\n"), "line 2: left out as a note"),
        (SAME["a column per day"].replace("Total", "15/01/2024 (est.)"), 'column "15/01/2024 (est.)" is not read'),
        (SAME["a column per day"] + "Total,1250.5,-2,3,1251.5\n", "line 4: left out as a totals row"),
    ],
)
def test_rows_that_are_not_data_are_reported(shop, content, remark):
    assert shop.read(content) == ROWS
    assert remark in shop.said


REFUSED = {
    "empty file": ("", "the file is empty"),
    "header only": (HEADER, "no row has a date"),
    "missing column": (CLEAN.replace("units", "unit"), r'no column "units".*Did you mean "unit"\?\n.*--target'),
    "column twice": (CLEAN.replace("units", "units,Units"), "two columns are named"),
    "word for a number": (CLEAN.replace("-2", "two"), 'line 3: "two" in column "units" is not a number'),
    "word before a number": (CLEAN.replace("-2", "about 2"), 'line 3: "about 2"'),
    "thousands as k": (CLEAN.replace("-2", "2k"), 'line 3: "2k"'),
    "infinity": (CLEAN.replace("-2", "1e999"), 'line 3: "1e999"'),
    "absurd number": (CLEAN.replace("-2", "1e300"), 'line 3: "1e300".*too large'),
    "two currencies": (CLEAN.replace("-2", "$2").replace(",3", ",€3"), 'line 4: "€3"'),
    "two decimal marks": (SEMICOLONS.replace("-2", "2,5"), 'line 3: "2,5".*--decimal'),
    "impossible date": (CLEAN.replace("01-13", "02-30"), 'line 3: "2024-02-30".*--date-format'),
    "two date orders": (dated("%d/%m/%Y") + "01/15/2024;007;1\n", 'line 5: "01/15/2024"'),
    "no date": (CLEAN.replace("2024-01-14", ""), 'line 4: column "date" is empty'),
    "extra value": (CLEAN.replace("-2", "2,5"), "line 3: 4 values where the header has 3"),
    "cut-off line": (CLEAN[:-3], "line 4: 2 values"),
    "open quote": (CLEAN.replace("Café", '"Café'), "line 3: a double quote"),
    "rounded barcode": (CLEAN.replace("Café", "4.00638E+12"), "line 3.*spreadsheet has rounded"),
    "cut-off gzip": (gzip.compress(CLEAN.encode())[:-12], "could not be read"),
    "broken workbook": (b"PK\x03\x04 and no more", "could not be read"),
    "broken parquet": (b"PAR1 and no more", "could not be read"),
    "line after a value of two lines": (CLEAN.replace("Café", '"a\nb"').replace(",3", ",x"), 'line 5: "x"'),
}


@pytest.mark.parametrize("name", REFUSED)
def test_bad_file_is_refused_by_name(shop, name):
    content, message = REFUSED[name]
    with pytest.raises(ShelfcastError, match=f"sales.csv.*{message}"):
        shop.read(content)


@pytest.mark.parametrize(
    ("content", "flag", "setting", "row"),
    [
        ("03/04/2024,a,1", "--date-format '%d/%m/%Y'", {"date_format": "%d/%m/%Y"}, (date(2024, 4, 3), 1, "a")),
        ("14.01.24,a,1", "--date-format '%y.%m.%d'", {"date_format": "%d.%m.%y"}, (date(2024, 1, 14), 1, "a")),
        ("202415,a,1", "--date-format", {"date_format": "%G%V"}, (date(2024, 4, 8), 1, "a")),
        ("2024-04-03,a,1.200", "--decimal ','", {"decimal": ","}, (date(2024, 4, 3), 1200, "a")),
        ('2024-04-03,a,"1,200"', "--decimal '.'", {"decimal": "."}, (date(2024, 4, 3), 1200, "a")),
        ("2024-04-03,молоко,1", "--encoding", {"encoding": "cp1251"}, (date(2024, 4, 3), 1, "молоко")),
    ],
)
def test_ambiguity_names_the_flag_that_settles_it(shop, content, flag, setting, row):
    content = (HEADER + content).encode("cp1251")
    with pytest.raises(ShelfcastError, match="line 2") as refusal:
        shop.read(content)
    assert flag in refusal.value.message
    assert shop.read(content, **setting) == [row]


@pytest.mark.parametrize("spelling", ["%d.%m.%y", "%y-%m-%d", "%m/%d/%y"])
def test_two_digit_years_are_settled_by_the_whole_column(shop, spelling):
    rows = shop.read(table("date,item,units", [(day.strftime(spelling), "a", 1) for day in days(40)]))
    assert [row[0] for row in rows] == days(40)


def test_first_days_of_months_are_not_days_of_january(shop):
    months = [date(2023 + n // 12, n % 12 + 1, 1) for n in range(18)]
    rows = shop.read(table("date,item,units", [(f"{day:%d/%m/%Y}", "a", 1) for day in months]))
    assert [row[0] for row in rows] == months
    assert "is read day-first" in shop.said


@pytest.mark.parametrize(
    "text", ["1. März 2024", "1er mars 2024", "Mar 1st, 2024", "Mar-24", "2024M03", "2024年3月1日"]
)
def test_spellings_of_the_first_of_march(text):
    assert set(readings(text).values()) == {date(2024, 3, 1)}


def test_late_values_decide_the_column_and_chunks_keep_their_lines(shop, monkeypatch):
    monkeypatch.setattr(delimited, "CHUNK", 1500)
    lines = [("01/02/2024", '"a\nb"' if n % 7 == 0 else "12", 1) for n in range(600)]
    content = table("date,item,units", [*lines, ("13/02/2024", "012", 0.4)])
    rows = shop.read(content)
    assert (len(rows), rows[0][0], rows[-1]) == (601, date(2024, 2, 1), (date(2024, 2, 13), 0.4, "012"))
    with pytest.raises(ShelfcastError, match=f"line {content.count(chr(10))}: "):
        shop.read(content.replace("0.4", "?"))


def test_a_code_that_a_data_frame_gave_a_decimal_stays_one_series(shop):
    rows = shop.read("date,item,units\n2024-01-01,12,1\n2024-01-02,12.0,1\n2024-01-03,007,1\n")
    assert [item for *_, item in rows] == ["12", "12", "007"]


def test_time_zone_moves_a_sale_to_the_shop_s_day(shop):
    rows = shop.read(HEADER + "2024-07-01T22:30:00Z,a,1\n2024-07-01 23:30,b,1\n", timezone="Europe/Berlin")
    assert rows == [(date(2024, 7, 1), 1, "b"), (date(2024, 7, 2), 1, "a")]


def test_workbook_with_a_notes_sheet_and_typed_cells(shop):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Read me"])
    sheet = workbook.create_sheet("May")
    for row in [["Sales"], [], [None, "date", "item", "units"], [None, datetime(2024, 5, 1, 9), 12, 1.234]]:
        sheet.append(row)
    workbook.save(path := shop.folder / "sales.xlsx")
    assert shop.read(sales=str(path), decimal=",") == [(date(2024, 5, 1), 1.234, "12")]

    workbook.copy_worksheet(sheet)["D4"] = 5
    workbook.save(path)
    with pytest.raises(ShelfcastError, match="--sheet"):
        shop.read(sales=str(path))
    assert shop.read(sales=str(path), sheet="May Copy") == [(date(2024, 5, 1), 5, "12")]


def test_partitioned_parquet_keeps_local_days_and_exact_numbers(shop):
    late = datetime(2024, 5, 1, 23, tzinfo=ZoneInfo("America/Lima"))
    (folder := shop.folder / "lake" / "item=007").mkdir(parents=True)
    pq.write_table(pa.table({"date": [late], "units": [Decimal("1.200")]}), folder / "a.parquet")
    pq.write_table(pa.table({"date": [late + timedelta(1)], "units": [1.234]}), folder / "b.parquet")
    assert shop.read(sales=str(folder.parent)) == [(date(2024, 5, 1), 1.2, "007"), (date(2024, 5, 2), 1.234, "007")]


def test_a_folder_is_decided_as_a_whole_and_parsed_file_by_file(shop):
    shop.file("daily/1.csv", "date,item,units\n12/01/2024,a,1\n")
    shop.file("daily/2.csv", "Units;Item;Date\n2;a;13/01/2024\n")
    shop.file("daily/notes.pdf", "")
    assert [row[0] for row in shop.read(sales=str(shop.folder / "daily"))] == days(2, date(2024, 1, 12))
    assert "notes.pdf" in shop.said
    copies = {path: path.stat().st_mtime_ns for path in (shop.imported / ".cells").iterdir()}

    shop.file("daily/3.csv", "date,item,units\n13/01/2024,a,2\n")
    assert len(shop.read(sales=str(shop.folder / "daily" / "*.csv"))) == 3
    assert copies == {path: path.stat().st_mtime_ns for path in copies}
    assert "2.csv, line 2 and 3.csv, line 2 are for the same series and date" in shop.said


def test_real_file_saved_by_excel(shop, real_data):
    path = real_data / "own" / "favorita_saved_by_excel.csv"
    rows = shop.read(sales=str(path), target="unit_sales", series=["store_nbr", "item_nbr"])
    dates = [datetime.strptime(line.split(",")[1], "%m/%d/%y").date() for line in path.read_text().splitlines()[1:]]
    assert [row[0] for row in rows] == sorted(dates)
