"""Orders through the command line."""

import csv
import json
from datetime import date

import numpy as np
import pytest

from importing import Shop, days, table
from orders.conftest import FORMULA, WEEKS
from running import as_flags, train
from train.errors import ShelfcastError


@pytest.mark.slow
def test_each_order_allows_for_its_own_stock_deliveries_lead_time_and_pack(ordered):
    orders = ordered.published("orders").set_index("item")
    empty, heaped, due, boxed = (orders.loc[item] for item in ("empty", "heaped", "due", "boxed"))
    assert 40 <= empty.order_quantity <= 52
    assert (empty.stockout_chance, empty.stockout_period.date(), empty.arrival_period.date()) == (1, *WEEKS[60:63:2])
    assert empty.demand_until_arrival == pytest.approx(80, rel=0.1)
    assert (heaped.order_quantity, heaped.stockout_chance, heaped.excess_stock > 700) == (0, 0, True)
    assert (due.order_quantity, due.incoming_units) == (0, 200)
    assert (boxed.order_quantity, boxed.arrival_period.date()) == (50, WEEKS[61])


@pytest.mark.slow
def test_the_columns_add_up_to_the_order(ordered):
    orders = ordered.published("orders").query("order_quantity > 0")
    explained = orders.expected_demand + orders.safety_stock - orders.stock_at_arrival
    assert explained.tolist() == pytest.approx(orders.units_needed.tolist())


@pytest.mark.slow
def test_a_run_says_where_its_orders_are_only_if_it_has_any(ordered, favorita_run):
    assert f"Orders     {ordered.out / 'published' / 'orders.parquet'}" in ordered.stdout
    assert "Orders" not in favorita_run.stdout


@pytest.mark.slow
def test_order_terms_are_not_learnt_from(ordered):
    assert not [name for name in ordered.query("from series").columns if "pack" in name or "deliver" in name]


@pytest.mark.slow
def test_the_report_lists_what_needs_action(ordered):
    page = (ordered.out / "report.html").read_text()
    running_out, overstocked = (
        page.split(f"<h3>{t}</h3>")[1].split("</article>")[0] for t in ("Runs out first", "Overstocked")
    )
    assert ("heaped" in overstocked, "heaped" in running_out, "26 Feb 2024" in running_out) == (True, False, True)
    assert FORMULA not in page


@pytest.mark.slow
def test_export_lists_what_to_order_with_names_as_text(ordered):
    train("export", "--orders", out=ordered.out)
    with (ordered.out / "order_list.csv").open() as file:
        header, *rows = csv.reader(file)
    wanted = ordered.published("orders").query("order_quantity > 0")
    assert header[:3] == ["item", "order_quantity", "packs"]
    assert {row[0]: int(row[1]) for row in rows} == dict(
        zip(wanted.item.replace(FORMULA, "'" + FORMULA), wanted.order_quantity, strict=True)
    )


@pytest.mark.slow
def test_a_backtest_meets_a_service_level_of_95_percent_with_less_stock_than_the_rule(source, tmp_path):
    done = train("backtest", *source, *as_flags(service_level=0.95), "--folds", 4, "--json", out=tmp_path)
    ours, rule = json.loads(done.stdout)["replay"]
    assert ours["service_level"] == pytest.approx(0.95, abs=0.025)
    assert ours["mean_stock"] < rule["mean_stock"] / 2
    assert done.published("backtest_replay").fill_rate.tolist() == [ours["fill_rate"], rule["fill_rate"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("item,date,units\na,2024-02-01,-3\n", 'line 2: "units" is empty or negative'),
        ("item,date,units\na,2024-02-01,4\na,2024-02-02,\n", 'line 3: "units" is empty or negative'),
        ("item,date,units\na,,4\n", 'line 2: column "date" is empty'),
        ("sku,date,units\na,2024-02-01,4\n", 'no column "item"'),
    ],
)
def test_a_faulty_incoming_file_is_refused_with_its_line(tmp_path, content, message):
    shop = Shop(tmp_path)
    with pytest.raises(ShelfcastError, match=message):
        shop.read(
            table("date,item,units", [(d, "a", 1) for d in days(30)]), incoming_file=shop.file("due.csv", content)
        )


@pytest.mark.parametrize(("rows", "count"), [("", 0), ("a;21.02.2024;4\n", 1)])
def test_an_incoming_file_may_be_empty_and_use_a_buyers_headings(tmp_path, rows, count):
    shop = Shop(tmp_path)
    due = shop.file("due.csv", "Item;Due date;Qty\n" + rows)
    shop.read(table("date,item,units", [(day, "a", 1) for day in days(30)]), incoming_file=due)
    assert [row[1:] for row in shop.rows("incoming")] == [(4, "a")] * count


@pytest.mark.parametrize("header", ["item,date,units", "item,sold on,sold"])
def test_an_incoming_file_has_its_own_headings_or_those_of_the_sales(tmp_path, header):
    shop = Shop(tmp_path)
    sales = table("sold on,item,sold", [(day, "a", 1) for day in days(30)])
    shop.read(sales, date="sold on", target="sold", incoming_file=shop.file("due.csv", f"{header}\na,2024-02-21,4\n"))
    assert shop.rows("incoming") == [(date(2024, 2, 21), 4, "a")]


@pytest.mark.slow
def test_predict_takes_fresh_stock_deliveries_and_costs(ordered, tmp_path):
    run = ordered.copy_to(tmp_path / "out")
    (due := tmp_path / "due.csv").write_text(f"item,date,units\nempty,{WEEKS[61]},300\n")
    (items := tmp_path / "items.csv").write_text(
        table("item,on hand,Weeks to deliver,pack", [(item, 0, 2, 1) for item in run.published("orders").item])
    )
    train("predict", "--incoming-file", due, "--attributes-file", items, "--set", "service_level=0.99", out=run.out)
    orders = run.published("orders").set_index("item")
    assert (orders.order_quantity["empty"], set(orders.service_level)) == (0, {0.99})
    assert min(orders.order_quantity[["heaped", "due"]]) > 50


@pytest.mark.slow
def test_another_objective_orders_about_the_same(source, ordered, tmp_path):
    flags = as_flags(underage_cost=1, holding_cost=0.2, objective="poisson")
    theirs, ours = train("run", *source, *flags, out=tmp_path).published("orders"), ordered.published("orders")
    assert theirs.order_quantity.sum() == pytest.approx(ours.order_quantity.sum(), rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lead_time": 3}, "a lead_time of 3 and a cover of 1 reach period 4, past the horizon of 3"),
        ({"lead_time": 1.5}, 'setting "lead_time" takes whole numbers from 0 to 730'),
        ({"service_level": None}, "the orders have nothing to aim for"),
        ({"cover": 2}, 'has 2 in the column "Weeks to deliver" (60 series in all). With a cover of 2, that is past'),
        ({"attributes_file": "item,on hand,Weeks to deliver,pack\ndue,4,1,1"}, 'no value in the column "Weeks to'),
    ],
)
def test_bad_input_gets_a_clear_error(source, tmp_path, change, message):
    settings = {name: Shop(tmp_path).file("bad.csv", v) if name.endswith("_file") else v for name, v in change.items()}
    failed = train("run", *source, *as_flags(**{"service_level": 0.9} | settings), out=tmp_path, succeeds=False)
    assert message in failed.stderr


@pytest.mark.slow
def test_the_report_shows_the_saving_of_a_backtest(ordered, tmp_path):
    run = ordered.copy_to(tmp_path / "out")
    printed = train("backtest", "--folds", 2, out=run.out).stdout
    train("report", out=run.out)
    ours, rule = run.published("backtest_replay").cost
    assert f"orders cost {1 - ours / rule:.1%} less" in printed
    assert "The tables backtest_forecasts, backtest_replay, backtest_scores and backtest_totals are in" in printed
    assert f"These orders cost {1 - ours / rule:.0%} less" in (run.out / "report.html").read_text()


@pytest.mark.slow
def test_covers_by_item_lead_times_in_days_and_kilos_are_ordered_and_replayed(tmp_path):
    shop, random = Shop(tmp_path), np.random.default_rng(0)
    sales = [(week, item, random.poisson(40)) for item in ("often", "seldom") for week in WEEKS]
    sales += [(week, "saffron", round(random.normal(0.2, 0.01), 3)) for week in WEEKS]
    items = [("often", 7, 1, ""), ("seldom", 10, 3, ""), ("saffron", 0, 1, 0.05)]
    flags = ["--sales", shop.file("sales.csv", table("date,item,units", sales)), "--series", "item", "--horizon", 5]
    flags += ["--attributes-file", shop.file("items.csv", table("item,wait,every,pack", items))]
    flags += as_flags(lead_time="wait", lead_time_unit="day", cover="every", pack_size="pack", service_level=0.9)
    flags += as_flags(last_period="complete", rounds=10, features=["rolling"])

    run = train("run", *flags, out=tmp_path / "out")
    orders = run.published("orders").set_index("item").loc[["often", "seldom", "saffron"]]
    assert (orders.lead_time.tolist(), orders.cover_periods.tolist()) == ([1, 2, 0], [1, 3, 1])
    assert orders.order_quantity.tolist()[:2] == pytest.approx([48, 134], rel=0.12)
    assert orders.order_quantity["saffron"] == 0.25
    assert run.published("stock_projection").groupby("item").size().to_dict() == {"often": 3, "seldom": 6, "saffron": 2}
    replay = train("backtest", "--folds", 2, out=run.out).published("backtest_replay")
    assert replay.fill_rate[0] > 0.9
