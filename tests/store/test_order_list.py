"""The buyer's list and its files, from published tables that each test makes."""

import csv
import json
from datetime import date

import duckdb
import openpyxl
import pyarrow as pa
import pytest
from python_calamine import CalamineWorkbook

from running import train
from train.errors import MachineFault, ShelfcastError
from train.store import sheets
from train.store.export import draft_of, ordered_lines, spreadsheet, write_csv
from train.store.order_list import order_list
from train.store.order_workbook import write_order_workbook

MONDAY, TUESDAY, WEDNESDAY = (date(2025, 6, day) for day in (23, 24, 25))
LINE = {"order_quantity": 12, "arrival_period": WEDNESDAY, "unit_value": 1.5, "lost_until_arrival": 2.0}
LINE |= {"supplier": "Example", "name": "Tea", "packs": 2, "order_value": 18.0, "selling_price": 2.0}
LINE |= {"sales_at_risk": 4.0}
AWKWARD = ["=1+1", "+49", "-x", "@home", "https://example.com", "{=A1}", "<r><t>a</t></r>", "bell\x07", "007", "1e5"]


def published(*lines):
    rows = [
        {"run_id": "r", "item": line.get("item", f"{n:03}"), "series_key": f"{n:03}"} | LINE | line
        for n, line in enumerate(lines)
    ]
    connection = duckdb.connect()
    connection.register("orders", pa.Table.from_pylist(rows))
    return connection


def workbook(folder, *lines):
    connection, path = published(*lines), folder / "orders.xlsx"
    write_order_workbook(connection, order_list(connection), {}, path)
    return openpyxl.load_workbook(path)


def rows_of(sheet):
    return [row for row in sheet.iter_rows(min_row=3, values_only=True) if any(cell is not None for cell in row)]


def as_csv(connection, folder):
    query = spreadsheet(connection, ordered_lines(connection, order_list(connection)))
    write_csv(connection, query, folder / "orders.csv", ",")
    with (folder / "orders.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def earlier_release(orders, prices, **settings):
    connection = duckdb.connect()
    days = [MONDAY, TUESDAY, WEDNESDAY]
    tables = {
        "orders": {"run_id": ["r"], "name": ["007"], "series_key": ["007"]} | {k: [v] for k, v in orders.items()},
        "runs": {"is_live": [True], "settings": [json.dumps(settings)]},
        "forecasts": {"target_period": days},
        "history_and_forecast": {"series_key": ["007"] * 3, "period": days, "is_forecast": [True] * 3}
        | {"selling_price": pa.array(prices, pa.float64())},
    }
    for name, columns in tables.items():
        connection.register(name, pa.table(columns))
    return connection.sql(order_list(connection).query).to_arrow_table().to_pylist()[0]


@pytest.mark.parametrize(
    ("unit_value", "prices", "value", "risk"),
    [(1.5, [2, 4, 9], 18, 6), (1.5, [None] * 3, 18, 3), (None, [2, 4, 9], None, 6), (None, [None] * 3, None, None)],
)
def test_value_is_at_the_unit_value_alone_and_risk_at_the_price_until_arrival(unit_value, prices, value, risk):
    orders = {"order_quantity": 12, "unit_value": unit_value, "lead_time": 2, "pack_size": 6}
    row = earlier_release(orders | {"arrival_period": WEDNESDAY, "lost_until_arrival": 2.0}, prices, pack_size=6)
    assert (row["order_value"], row["sales_at_risk"], row["packs"]) == (value, risk, 2)


def test_earlier_orders_without_lead_times_arrive_at_once_and_a_key_keeps_its_name():
    row = earlier_release({"order_quantity": 12, "unit_value": 1.5}, [2, 4, 9])
    assert list(row.items())[:8] == [
        *[("supplier", None), ("name", "007"), ("list_name", None), ("order_quantity", 12), ("packs", None)],
        *[("arrival_period", MONDAY), ("order_value", 18), ("sales_at_risk", 0)],
    ]


def test_each_supplier_gets_a_sheet_of_its_own_lines_and_the_summary_adds_up(tmp_path):
    unvalued = {"unit_value": None, "order_value": None}
    nothing = {"order_quantity": 0, "packs": 0, "order_value": 0.0}
    book = workbook(tmp_path, {"supplier": "Other"}, {}, unvalued, nothing, nothing | {"supplier": "Idle"})
    assert book.sheetnames == ["Summary", "Example", "Other"]
    heading, first, second, total, note = rows_of(sheet := book["Example"])
    assert heading == ("Item", "Name", "Quantity", "Packs", "Arrival", "Unit value", "Value")
    assert (first[:4], first[4].date(), first[5:], second[5:]) == (
        ("001", "Tea", 12, 2),
        WEDNESDAY,
        (1.5, 18),
        (None,) * 2,
    )
    assert total == ("Total", None, 24, 4, None, None, 18)
    assert note[0] == "The total value leaves out 1 line without a unit value."
    assert (sheet["A1"].value, sheet.freeze_panes, sheet.print_title_rows) == ("Order for Example", "A4", "$3:$3")
    assert [(row[0], row[1], *row[4:]) for row in rows_of(book["Summary"])[1:5]] == [
        *[("Example", 2, 18, 12, "Example"), ("Idle", 0, None, 4, None), ("Other", 1, 18, 4, "Other")],
        ("Total", 3, 36, 20, None),
    ]


def test_without_unit_values_no_amount_of_money_is_shown(tmp_path):
    bare = dict.fromkeys(["supplier", "name", "packs", "unit_value", "order_value", "selling_price", "sales_at_risk"])
    book = workbook(tmp_path, bare)
    assert rows_of(book["Order"])[0] == ("Item", "Quantity", "Arrival")
    assert rows_of(book["Summary"])[0] == ("Supplier", "Lines", "Quantity", "First arrival", "Sheet")
    assert list(as_csv(published(bare), tmp_path)[0])[:3] == ["item", "order_quantity", "arrival_period"]


def test_with_nothing_to_order_the_summary_says_so(tmp_path):
    book = workbook(tmp_path, {"order_quantity": 0})
    assert book.sheetnames == ["Summary"]
    assert "There is nothing to order." in [row[0] for row in rows_of(book["Summary"])]


def test_any_suppliers_name_gives_a_sheet_that_excel_allows(tmp_path):
    names = ["acme", "ACME", "Summary", "History", "a/b:c*[d]?\\", "'quoted'", "???", "No supplier", None]
    names += ["x" * 40 + "1", "x" * 40 + "2", "\N{TULIP}" * 20]
    book = workbook(tmp_path, *({"supplier": name} for name in names))
    assert len({name.casefold() for name in book.sheetnames} - {"history"}) == len(names) + 1
    assert max(len(name.encode("utf-16-le")) for name in book.sheetnames) == 2 * 31
    for supplier, *_, sheet in rows_of(book["Summary"])[1 : len(names)]:
        assert book[sheet]["A1"].value == f"Order for {supplier}"


def test_text_stays_text(tmp_path):
    lines = [{"item": text, "name": text} for text in AWKWARD]
    sheet = workbook(tmp_path, *lines)["Example"]
    assert not [cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f" or cell.hyperlink]
    read = CalamineWorkbook.from_path(tmp_path / "orders.xlsx").get_sheet_by_name("Example").to_python()
    assert [row[:2] for row in read[3:-1]] == [[text, text] for text in AWKWARD]
    names = [row["name"] for row in as_csv(published(*lines, {"name": "\x01=A1"}), tmp_path)]
    assert names == [*(f"'{text}" for text in AWKWARD[:4]), *AWKWARD[4:], "\x01'=A1"]


def test_fractions_are_kept_and_shown(tmp_path):
    kilos = [{"order_quantity": 0.1 + 0.2, "lost_until_arrival": 1 / 3}, {"order_quantity": 0.0005}]
    sheet = workbook(tmp_path, *kilos)["Example"]
    assert (sheet["C6"].value, sheet["C4"].number_format) == (0.3005, "#,##0.0000")
    rows = as_csv(published(*kilos), tmp_path)
    assert [row["order_quantity"] for row in rows] == ["0.3", "0.0005"]
    assert rows[0]["lost_until_arrival"] == "0.333"


def test_a_failed_export_leaves_the_earlier_file(tmp_path, monkeypatch):
    (path := tmp_path / "orders.xlsx").write_text("earlier")
    monkeypatch.setattr(sheets, "MOST_ROWS", 5)
    connection = published({}, {})
    with pytest.raises(ShelfcastError, match=r"ending in \.csv"), draft_of(path) as draft:
        write_order_workbook(connection, order_list(connection), {}, draft)
    with pytest.raises(MachineFault, match=r"orders\.xlsx: No space"), draft_of(path) as draft:
        draft.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("orders.xlsx", "earlier")]


def test_the_sample_gives_a_newcomer_orders_by_supplier(sample_run, tmp_path):
    train("export", "--orders", tmp_path / "orders.xlsx", out=sample_run.out)
    book, orders = openpyxl.load_workbook(tmp_path / "orders.xlsx"), sample_run.published("orders")
    assert book.sheetnames == ["Summary", *sorted(set(orders.supplier))] and len(book.sheetnames) == 5
    for supplier, lines in orders.query("order_quantity > 0").groupby("supplier"):
        *rows, total = rows_of(book[supplier])[1:]
        assert {row[:4] for row in rows} == set(lines[["store", "item", "name", "order_quantity"]].itertuples(False))
        assert total[-1] == pytest.approx((lines.order_quantity * lines.unit_value).sum())
    assert (orders.packs * orders.pack_size == orders.order_quantity).all() and orders.incoming_units.any()

    ahead = sample_run.published("history_and_forecast").query("is_forecast")
    ahead = ahead.merge(orders[["series_key", "arrival_period"]]).query("period < arrival_period")
    prices = orders.series_key.map(ahead.groupby("series_key").selling_price.mean())
    assert list(orders.sales_at_risk) == pytest.approx(list(orders.lost_until_arrival * prices), rel=1e-4)
    assert orders.sales_at_risk.sum() > 0


def test_forecasts_are_exported_with_three_decimals_and_as_a_real_workbook(sample_run, tmp_path):
    for name in ("forecasts.csv", "forecasts.XLSX"):
        train("export", tmp_path / name, out=sample_run.out)
    wanted = list(sample_run.published("forecasts").sort_values(["series_key", "horizon"]).forecast.round(3))
    with (tmp_path / "forecasts.csv").open(encoding="utf-8") as file:
        assert [float(row["forecast"]) for row in csv.DictReader(file)] == wanted
    heading, *rows = openpyxl.load_workbook(tmp_path / "forecasts.XLSX")["Forecasts"].values
    assert [row[heading.index("forecast")] for row in rows] == wanted
