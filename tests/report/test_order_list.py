"""The order list and a series' order, as a buyer uses them in a real browser."""

import csv
import re

import duckdb
import pytest

from report.browsing import opened, traces
from running import train
from train.report import explorer, order_lines
from train.report.page import render
from train.report.published import Published
from train.store.order_list import ADDED
from train.store.publish import tables_in

PHONE = 390
ODD_SUPPLIER, ODD_NAME = "</script><i>Müller & Söhne/../x", '=1+1<img src=x onerror=alert(1)>, "b"\nc'
PLANNED_ONLY = (
    *("lead_time", "arrival_period", "incoming_units", "demand_until_arrival", "lost_until_arrival", "safety_stock"),
    *("stock_at_arrival", "units_needed", "pack_size", "minimum_order", "cover_chance", "stockout_chance"),
    *("stockout_period", "periods_of_stock", "excess_stock"),
)


@pytest.fixture(scope="module")
def orders(sample_run):
    return sample_run.published("orders")


@pytest.fixture(scope="module")
def lines(orders):
    return orders.query("order_quantity > 0").sort_values(["order_value", "order_quantity"], ascending=False)


@pytest.fixture
def report_with(sample_run, tmp_path):
    """Draws the sample's report with some tables changed by a select list, or left out by None."""

    def draw(**changes):
        tables = tables_in(sample_run.out / "published")
        for name, columns in changes.items():
            source = tables.pop(name)
            if columns:
                duckdb.connect().read_parquet(str(source)).select(columns).to_parquet(str(tmp_path / f"{name}.parquet"))
        path = tmp_path / "report.html"
        path.write_text(render(Published(duckdb.connect(), tables | tables_in(tmp_path))), encoding="utf-8")
        return path

    return draw


def listed(page):
    return page.eval_on_selector_all("#order-lines td button", "(buttons) => buttons.map((b) => b.dataset.series)")


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def download(page):
    with page.expect_download() as started:
        page.click("#order-download")
    return started.value.suggested_filename, rows_of(started.value.path())


def key_of(row):
    return f"{row['store']} | {row['item']}"


def totals_of(lines):
    return f"{len(lines)} lines, {lines.order_quantity.sum():,} units, worth {lines.order_value.sum():,.2f}"


def test_a_buyer_filters_searches_sorts_and_downloads_the_list(browser, sample_run, orders, lines, tmp_path):
    train("export", "--orders", tmp_path / "all.csv", out=sample_run.out)
    exported = {key_of(row): row for row in rows_of(tmp_path / "all.csv")}
    supplier = lines.supplier.value_counts().index[0]
    theirs = lines[lines.supplier == supplier]
    with opened(browser, sample_run.out / "report.html", all_charts=False) as page:
        assert page.inner_text("h1") == (
            f"Order {lines.order_quantity.sum():,} units from {lines.supplier.nunique()} suppliers, "
            f"worth {lines.order_value.sum():,.0f}"
        )
        assert f"Sales at risk\n{orders.sales_at_risk.sum():,.0f}\n" in page.inner_text("#orders .tiles")
        assert listed(page)[0] == lines.series_key.iloc[0] and not page.is_visible("#order-cut")
        assert {key_of(row): row for row in download(page)[1]} == exported

        page.select_option("#order-supplier", label=supplier)
        assert page.inner_text("#order-totals") == f"{totals_of(theirs)}."
        assert f"{theirs.order_value.sum():,.2f}" in page.inner_text("#supplier-totals [aria-pressed=true]")
        for is_ascending in (False, True):
            page.click("[data-sort=quantity]")
            name, rows = download(page)
            assert [int(row["order_quantity"]) for row in rows] == sorted(
                theirs.order_quantity, reverse=not is_ascending
            )
            assert listed(page) == [key_of(row) for row in rows][:15]
        assert supplier.replace(" ", "_") in name and {row["supplier"] for row in rows} == {supplier}

        wanted = theirs.iloc[0]
        page.fill("#order-search", f"{wanted['name'].upper()} {wanted.store}")
        assert listed(page) == [key_of(row) for row in download(page)[1]] == [wanted.series_key]
        assert f"In all: {totals_of(theirs)}" in page.inner_text("#order-totals")
        page.fill("#order-search", "no such thing")
        assert listed(page) == [] and page.is_disabled("#order-download")


def test_on_a_phone_and_by_keyboard_a_line_opens_its_order_and_projected_stock(browser, sample_run, lines):
    first = lines.iloc[0]
    projected = sample_run.published("stock_projection").query("series_key == @first.series_key")
    projected = projected.sort_values("target_period")
    with opened(browser, sample_run.out / "report.html", width=PHONE, all_charts=False) as page:
        assert page.locator("#supplier-totals button").first.bounding_box()["y"] < 700
        quantity = page.locator("#order-lines td b").first
        box = quantity.bounding_box()
        assert quantity.inner_text() == f"{first.order_quantity:,}" and box["x"] + box["width"] < PHONE

        page.locator("#order-lines td button").first.press("Enter")
        assert page.inner_text(":focus") == first["name"]
        assert 0 < page.locator("#order-sentence").bounding_box()["y"] < 400
        assert re.match(
            rf"Order {first.order_quantity:,} units .*from {first.supplier}, worth {first.order_value:,.2f}",
            page.inner_text("#order-sentence"),
        )
        figures = dict(row.split("\t") for row in page.locator("#order-figures tr").all_inner_texts())
        assert figures["= Needed"] == f"{first.units_needed:,.0f}"
        assert figures.get("Rounded to what can be ordered", figures["= Needed"]) == f"{first.order_quantity:,}"
        drawn = traces(page, "#stock-chart")
        assert drawn["Projected stock"]["x"] == projected.target_period.astype(str).tolist()
        assert drawn["Projected stock"]["y"] == pytest.approx(list(projected.stock), abs=0.5)
        assert drawn["Without the order"]["y"] == pytest.approx(list(projected.stock_without_order), abs=0.5)
        assert drawn["This order"]["y"][first.lead_time + 1] == first.order_quantity
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE

        page.keyboard.press("Shift+Tab")
        page.keyboard.press("Enter")
        assert page.get_attribute(":focus", "data-series") == first.series_key
        page.evaluate("window.dispatchEvent(new Event('beforeprint'))")
        assert set(listed(page)) == set(lines.series_key)


@pytest.mark.slow
def test_a_list_that_is_cut_short_says_so_and_still_totals_every_line(browser, report_with, lines, monkeypatch):
    monkeypatch.setattr(order_lines, "MOST_LINES", 20)
    monkeypatch.setattr(order_lines, "ALWAYS_DRAWN", 0)
    monkeypatch.setattr(explorer, "MOST_BYTES", 0)
    supplier = lines.supplier.iloc[-1]
    with opened(browser, report_with(), all_charts=False) as page:
        assert f"the largest 20 of {len(lines)} lines" in page.inner_text("#order-cut")
        assert page.inner_text("#order-totals") == f"{totals_of(lines)}."
        name, rows = download(page)
        assert "cut_short" in name and len(rows) == 20
        page.click("#more-lines")
        drawn = page.evaluate("[...byKey.keys()]")
        without_history = next(key for key in listed(page) if key not in drawn)
        page.click(f"#order-lines [data-series='{without_history}']")
        assert page.inner_text("#series-key") == without_history
        assert page.is_visible("#stock-chart") and not page.is_visible("#series-chart")
        page.select_option("#order-supplier", label=supplier)
        assert page.inner_text("#order-totals") == f"{totals_of(lines[lines.supplier == supplier])}."


@pytest.mark.slow
def test_codes_fractions_and_odd_names_reach_the_page_and_the_download_as_they_are(browser, report_with, lines):
    is_odd = f"series_key = '{lines.series_key.iloc[0]}'"
    labels = f"if({is_odd}, '{ODD_SUPPLIER}', null) as supplier, if({is_odd}, '{ODD_NAME}', name) as name"
    figures = f"if({is_odd}, '007', item) as item, if({is_odd}, 0.15, order_quantity)::double as order_quantity"
    path = report_with(orders=f"* replace ({labels}, {figures})", series_labels=f"* replace ({labels})")
    with opened(browser, path, all_charts=False) as page:
        assert set(page.locator("#supplier-totals span").all_inner_texts()) == {ODD_SUPPLIER, "No supplier"}
        page.select_option("#order-supplier", label=ODD_SUPPLIER)
        page.fill("#order-search", "muller")
        assert page.inner_text("#order-lines td b") == "0.15"
        name, (row,) = download(page)
        assert (row["item"], row["name"], row["order_quantity"]) == ("007", f"'{ODD_NAME}", "0.15")
        assert re.fullmatch(r"[\w-]+\.csv", name)
        page.fill("#search", "onerror")
        assert page.text_content("#series-name") == ODD_NAME and ODD_SUPPLIER in page.inner_text("#order-sentence")
        assert page.locator("main img, main i").count() == 0


@pytest.mark.slow
def test_without_money_the_list_and_the_sales_at_risk_are_in_units(browser, report_with, orders, lines):
    money = ("unit_value", "order_value", "selling_price", "sales_at_risk")
    path = report_with(orders=f"* replace ({', '.join(f'null::double as {name}' for name in money)})")
    with opened(browser, path, all_charts=False) as page:
        assert "worth" not in page.inner_text("#orders")
        assert f"Sales at risk\n{orders.lost_until_arrival.sum():,.0f}\nunits" in page.inner_text("#orders .tiles")
        assert page.inner_text("#order-lines td b") == f"{lines.order_quantity.max():,}"


@pytest.mark.slow
def test_orders_that_an_earlier_release_made_at_once_are_listed(browser, report_with, lines):
    path = report_with(
        orders=f"* exclude ({', '.join([*ADDED, *PLANNED_ONLY])})",
        runs="* replace (json_merge_patch(settings, '{\"pack_size\": null}')::varchar as settings)",
        series_labels=None,
        stock_projection=None,
    )
    with opened(browser, path, all_charts=False) as page:
        assert page.inner_text("#order-totals") == f"{totals_of(lines)}."
        assert not page.is_visible("#order-supplier") and len(download(page)[1]) == len(lines)
        page.click("#order-lines td button")
        assert page.inner_text("#order-sentence").startswith(f"Order {lines.order_quantity.iloc[0]:,} units, worth")


def test_the_first_screen_says_what_its_figures_leave_out(report_with, lines):
    unvalued = ", ".join(f"if(store = 'Market', null, {name}) as {name}" for name in ("unit_value", "order_value"))
    page = report_with(orders=f"* replace ({unvalued})").read_text(encoding="utf-8")
    assert f"leaves out {(lines.store == 'Market').sum()} lines without a unit value" in page


@pytest.mark.slow
def test_a_run_with_nothing_to_order_says_so(browser, report_with):
    path = report_with(orders="* replace (0 as order_quantity, 0.0::double as order_value)")
    with opened(browser, path, all_charts=False) as page:
        assert page.inner_text("h1") == "Nothing needs ordering" and not page.is_visible("#order-list")
        assert page.inner_text("#order-sentence") == "Nothing to order."
