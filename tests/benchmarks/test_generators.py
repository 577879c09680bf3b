import csv
from collections import Counter
from datetime import date

import duckdb
import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks.generate import bimbo, dmc2020, favorita, m5
from benchmarks.generate.__main__ import LAYOUTS, main
from running import REAL_DATA

PERIODS = {"favorita": 120, "m5": 120, "bimbo": 7, "dmc2020": 120}


def rows(path, delimiter=","):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def values(table, *columns):
    return {tuple(row[column] for column in columns) for row in table}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_seed_decides_every_byte(layout, tmp_path):
    for name, seed in [("first", 1), ("other", 2)]:
        LAYOUTS[layout].write(tmp_path / name, 40, PERIODS[layout], seed)
    size = ["--series", "40", "--periods", str(PERIODS[layout])]
    assert CliRunner().invoke(main, [layout, str(tmp_path / "again"), *size, "--seed", "1"]).exit_code == 0
    assert contents(tmp_path / "first") == contents(tmp_path / "again") != contents(tmp_path / "other")


@pytest.mark.skipif(not REAL_DATA.exists(), reason="needs the real data")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_headers_are_those_of_the_real_files(layout, tmp_path):
    LAYOUTS[layout].write(tmp_path, 10, m5.FULL_PERIODS if layout == "m5" else 7)
    for path in (REAL_DATA / layout).glob("*.csv"):
        with path.open(encoding="utf-8") as real, (tmp_path / path.name).open(encoding="utf-8") as generated:
            assert generated.readline() == real.readline().replace('"', "")


def test_favorita_has_the_quirks_of_the_original(tmp_path):
    favorita.write(tmp_path, 40, 120)
    train, test = rows(tmp_path / "train.csv"), rows(tmp_path / "test.csv")
    units = np.array([float(row["unit_sales"]) for row in train])
    assert len(values(train, "store_nbr", "item_nbr")) == 40
    assert (len(values(train, "date")), len(values(test, "date"))) == (120, 16)
    assert units.all() and (units < 0).any() and (units % 1).any()
    assert values(train, "onpromotion") == {("",), ("False",), ("True",)}
    assert [int(row["id"]) for row in train + test] == list(range(len(train + test)))
    assert values(train, "item_nbr") < values(test, "item_nbr")
    holidays = [row for row in rows(tmp_path / "holidays_events.csv") if row["date"] <= train[-1]["date"]]
    kinds = {"Holiday", "Transfer", "Bridge", "Additional", "Work Day", "Event"}
    assert {row["type"] for row in holidays} == kinds
    assert (len(values(holidays, "locale")), len(values(holidays, "transferred"))) == (3, 2)
    oil = rows(tmp_path / "oil.csv")
    assert ("",) in values(oil, "dcoilwtico") and len(oil) < 120


def test_promotions_and_weekends_lift_demand(tmp_path):
    favorita.write(tmp_path, 300, 120)
    sales = duckdb.read_csv(str(tmp_path / "train.csv"))
    for condition in ("onpromotion", "isodow(date) > 5"):
        lift = f"avg(unit_sales) filter ({condition}) / avg(unit_sales) filter (not {condition}) as lift"
        assert sales.aggregate(lift, "store_nbr, item_nbr").median("lift").fetchall()[0][0] > 1.15


@pytest.mark.parametrize(("stage", "days_ahead"), [("evaluation", 28), ("validation", 56)])
def test_m5_has_the_quirks_of_the_original(stage, days_ahead, tmp_path, monkeypatch):
    monkeypatch.setattr(m5, "CHUNK", 4)
    m5.write(tmp_path, 41, 120, validation=stage == "validation")
    sales, calendar = rows(tmp_path / f"sales_train_{stage}.csv"), rows(tmp_path / "calendar.csv")
    prices = rows(tmp_path / "sell_prices.csv")
    assert len(values(sales, "id")) == 41 and len(rows(tmp_path / "sample_submission.csv")) == 82
    assert len(values(sales, "store_id")) > len(values(sales, "state_id")) == 3
    assert len(calendar) == 120 + days_ahead and any(day["event_name_2"] for day in calendar)
    priced = values(prices, "store_id", "item_id", "wm_yr_wk")
    sold = {
        (row["store_id"], row["item_id"], day["wm_yr_wk"])
        for row in sales
        for day in calendar[:120]
        if row[day["d"]] != "0"
    }
    assert sold < priced
    assert Counter(week for _, _, week in priced)["11101"] < 41
    assert len(values(prices, "store_id", "item_id", "sell_price")) > 41


def test_m5_years_have_52_or_53_weeks(tmp_path):
    m5.write(tmp_path, 10, 1100)
    week = {date.fromisoformat(day["date"]): day["wm_yr_wk"] for day in rows(tmp_path / "calendar.csv")}
    days = [date(2012, 1, 27), date(2012, 1, 28), date(2014, 1, 31), date(2014, 2, 1)]
    assert [week[day] for day in days] == ["11152", "11201", "11353", "11401"]


def test_bimbo_has_the_quirks_of_the_original(tmp_path, monkeypatch):
    monkeypatch.setattr(bimbo, "CHUNK", 700)
    bimbo.write(tmp_path, 2000, 7)
    train, test = rows(tmp_path / "train.csv"), rows(tmp_path / "test.csv")
    keys = bimbo.KEYS.split(",")[1:]
    known = values(train, *keys)
    assert len(known) == 2000 and len(values(train, "Semana", *keys)) == len(train)
    assert [row["Semana"] for row in train] == sorted(row["Semana"] for row in train)
    assert values(test, "Semana") == {("10",), ("11",)} and len(values(test, "id")) == len(test)
    assert len(values(test, *keys) - known) / len(test) == pytest.approx(0.25, abs=0.01)
    net = [int(row["Venta_uni_hoy"]) - int(row["Dev_uni_proxima"]) for row in train]
    assert min(net) < 0 and [int(row["Demanda_uni_equil"]) for row in train] == [max(n, 0) for n in net]
    clients = rows(tmp_path / "cliente_tabla.csv")
    assert len(values(clients, "Cliente_ID")) < len(clients)
    for name, key in [("cliente_tabla", keys[3]), ("producto_tabla", keys[4]), ("town_state", keys[0])]:
        assert values(train + test, key) <= values(rows(tmp_path / f"{name}.csv"), key)


def test_dmc2020_has_the_quirks_of_the_original(tmp_path):
    dmc2020.write(tmp_path, 40, 120)
    orders, infos = rows(tmp_path / "orders.csv", "|"), rows(tmp_path / "infos.csv", "|")
    assert values(orders, "itemID") < values(infos, "itemID")
    assert len(infos) == len(rows(tmp_path / "items.csv", "|")) == 40
    lines = list(Counter((row["itemID"], row["time"][:10]) for row in orders).values())
    assert max(lines) > 20 * np.median(lines)
    assert any("," in row["promotion"] for row in infos)
    assert min(row["promotion"] for row in infos if row["promotion"]) > orders[-1]["time"]
