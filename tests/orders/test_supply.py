"""Stock and deliveries as a buyer's systems export them."""

from datetime import date, timedelta

import pytest

from importing import Shop, days, table
from running import ROOT, dbt_build
from train.errors import ShelfcastError

# From a Monday to Friday 5 July 2024. Sunday 30 June ends a week, a month and a quarter.
DAYS = days(551, date(2023, 1, 2))
SUNDAY = date(2024, 6, 30)
ORDERING = {"series": ["item"], "stock": "on_hand", "horizon": 2, "lead_time": 1, "cover": 1, "service_level": 0.95}
SUPPLY = ("--select", "+stock_notes", "+delivery_notes", "+order_deliveries", "+order_terms")


def sales_lines():
    for day in DAYS:
        since_sunday = (day - SUNDAY).days
        yield f"{day} 12:00", "falling", 100, 1500 - 100 * max(since_sunday, 0)
        for hour, stock in ((18, 10), (9, 90), (13, 5)):
            yield f"{day} {hour:02}:00", "hourly", 40, stock
        yield f"{day} 12:00", "negative", 5, -3
        yield f"{day} 12:00", "old", 5, 70 if since_sunday <= -19 else ""
        yield f"{day} 12:00", "old but listed", 50, 70 if since_sunday <= -19 else ""
        yield f"{day} 12:00", "counted late", 5, 33 if day == DAYS[-1] else ""
        for stock in (8, 20):
            yield f"{day} 12:00", "two tills", stock, stock


@pytest.fixture(scope="module", params=["week", "month"])
def supply(request, tmp_path_factory):
    shop = Shop(tmp_path_factory.mktemp("supply"))
    due = [("falling", "2024-07-02", 60), ("falling", "2024-06-20", 120), ("gone", "2024-07-02", 5)]
    due += [("hourly", "2024-07-03", 7), ("hourly", "2025-07-03", 9)]
    files = {
        "sales": shop.file("sales.csv", table("date,item,units,on_hand", sales_lines())),
        "attributes_file": shop.file("stock.csv", "item,on_hand\nold but listed,44\ncarrier bag,900\n"),
        "incoming_file": shop.file("due.csv", table("item,date,units", due)),
    }
    return dbt_build(shop.folder / "out", *SUPPLY, grain=request.param, **files, **ORDERING)


def stock_of(build):
    return dict(
        build.query("select series_key, order_terms.stock from order_terms join series using (series_id)").values
    )


def deliveries_of(build):
    due = build.query("select series_key, horizon, units from order_deliveries join series using (series_id)")
    return {(key, horizon): units for key, horizon, units in due.values}


def warnings_of(build):
    return list(build.query("from (from stock_notes union all from delivery_notes) where is_warning").message)


@pytest.mark.slow
def test_stock_is_the_last_figure_up_to_the_cutoff(supply):
    expected = {"falling": 1500, "hourly": 10, "negative": 0, "old": 70, "counted late": 33, "two tills": 8}
    assert stock_of(supply) == expected | {"old but listed": 44, "carrier bag": 900}


@pytest.mark.slow
def test_an_overdue_delivery_is_due_next_and_an_unknown_one_is_left_out(supply):
    soon = {place: units for place, units in deliveries_of(supply).items() if place[1] <= 2}
    assert soon == {("falling", 1): 180, ("hourly", 1): 7}
    (note,) = supply.query("from delivery_notes where not is_warning").message
    assert "1 delivery row(s) with 9 units are due after the horizon" in note


@pytest.mark.slow
def test_each_correction_and_doubt_has_one_warning(supply):
    expected = [
        'negative for 1 series, the lowest "negative" with -3.',
        f'old for 1 series, such as "old", whose last figure is of {SUNDAY - timedelta(19)}, 19 days before',
        'no figure up to the cutoff for 1 series, such as "counted late", which takes that of 2024-07-05',
        'several figures for 1 series, such as "two tills" with 8 to 20 on 2024-06-30',
        '1 series with a figure in "on_hand" have no sales up to the cutoff, such as "carrier bag"',
        '120 units are overdue, the oldest for "falling" on 2024-06-20. They count as due in the next period',
        '5 units are left out, such as that for "gone"',
    ]
    warnings = warnings_of(supply)
    assert [sum(part in warning for warning in warnings) for part in expected] == [1] * len(warnings)


@pytest.mark.slow
def test_numbered_periods_have_their_stock_and_deliveries_too(tmp_path):
    shop = Shop(tmp_path)
    rows = [(n, item, 5, 100 - n if n <= last else "") for n in range(1, 41) for item, last in (("a", 40), ("b", 37))]
    files = {
        "sales": shop.file("sales.csv", table("date,item,units,on_hand", rows)),
        "incoming_file": shop.file("due.csv", "item,date,units\na,40,12\n"),
    }
    build = dbt_build(tmp_path / "out", *SUPPLY, grain="number", **files, **ORDERING)
    assert (stock_of(build), deliveries_of(build)) == ({"a": 60, "b": 63}, {("a", 1): 12})
    assert any('"b", whose last figure is of 37, 3 period(s) before' in warning for warning in warnings_of(build))


@pytest.mark.slow
def test_stock_that_several_series_would_each_count_in_full_gets_a_warning(tmp_path):
    shop = Shop(tmp_path)
    rows = [(day, store, "a", 5) for day in days(60) for store in ("north", "south")]
    files = {
        "sales": shop.file("sales.csv", table("date,store,item,units", rows)),
        "attributes_file": shop.file("stock.csv", "item,on_hand\na,40\n"),
    }
    build = dbt_build(tmp_path / "out", "--select", "+stock_notes", **files, **ORDERING | {"series": ["store", "item"]})
    (warning,) = build.query("from stock_notes").message
    assert "stock.csv lacks some of the keys (store, item)" in warning


@pytest.mark.slow
def test_a_bare_build_of_a_users_models_corrects_the_same_and_prints_its_warnings(tmp_path):
    (models := tmp_path / "host" / "models").mkdir(parents=True)
    host = models.parent
    (models / "sold.sql").write_text("""
        select item, timestamp '2024-01-01' + to_days(n::int) + to_hours(hour) as date,
            10 as units, on_hand - debt as on_hand
        from range(187) as days (n), (values (9, 90), (13, 5), (18, 10)) as counts (hour, on_hand),
            (values ('a', 0), ('b', 13)) as items (item, debt)
    """)
    (models / "open_orders.sql").write_text("""
        from (values ('a', date '2024-06-01', 120), ('gone', date '2024-07-09', 5)) as due (item, date, units)
    """)
    (host / "dbt_packages").mkdir()
    (host / "dbt_packages" / "shelfcast").symlink_to(ROOT)
    (host / "dbt_project.yml").write_text(
        "name: host\nprofile: host\nflags: {send_anonymous_usage_stats: false}\nmodels: {shelfcast: {+schema: null}}"
    )
    database = tmp_path / "target" / "shelfcast.duckdb"
    (host / "profiles.yml").write_text(f"host: {{target: dev, outputs: {{dev: {{type: duckdb, path: {database}}}}}}}")
    settings = ORDERING | {"sales_model": "sold", "incoming_model": "open_orders", "grain": "week"}

    build = dbt_build(tmp_path, *SUPPLY, "+input_notes", project=host, bare=True, **settings)

    assert (stock_of(build), deliveries_of(build)) == ({"a": 10, "b": 0}, {("a", 1): 120})
    for part in ("is negative for 1 series", "are overdue", 'for "gone"', "set cutoff to 2024-06-30"):
        assert part in build.stdout


@pytest.mark.slow
def test_files_in_which_most_rows_are_faulty_are_refused(tmp_path):
    shop = Shop(tmp_path)
    files = {
        "sales": shop.file("sales.csv", table("date,item,units", [(d, item, 5) for d in days(60) for item in "abc"])),
        "attributes_file": shop.file("stock.csv", "item,on_hand\na,-4\nb,-9\nc,7\n"),
        "incoming_file": shop.file("due.csv", "item,date,units\na,2024-02-01,5\nb,2024-02-02,5\nz,2024-03-01,5\n"),
    }
    refused = dbt_build(tmp_path / "out", *SUPPLY, succeeds=False, **files, **ORDERING).stdout
    assert '"on_hand" is negative for most series (2 of 3), the lowest "b" with -9' in refused
    assert 'most deliveries (3 of 3) cannot be placed. Stock is on its way for "z", which is no series' in refused
    assert "2024-02-01 is in the past (2 such row(s)): the first period to forecast is 2024-03-01" in refused


@pytest.fixture
def shop(tmp_path):
    """A shop with the sales of one item, which is only imported."""
    shop = Shop(tmp_path)
    shop.sales = shop.file("sales.csv", table("date,item,units", [(day, "a", 1) for day in DAYS]))
    return shop


@pytest.mark.parametrize("grain", ["week", "month", "quarter"])
def test_a_cutoff_that_moves_back_names_the_day_of_stock_and_deliveries(shop, grain):
    shop.read(sales=shop.sales, grain=grain)
    assert "looks partial" in shop.said and "stock" not in shop.said
    shop.read(sales=shop.sales, grain=grain, stock="on_hand", attributes_file=shop.file("s.csv", "item,on_hand\na,5"))
    assert "the stock at the end of 2024-06-30, and every delivery from 2024-07-01 on" in shop.said


def test_the_bins_of_an_item_are_added_up_on_request(shop):
    bins = shop.file("stock.csv", "item,bin,on_hand,lead\na,A1,30,2\na,B7,-2,\na,C3,12,2\nb,A2,,1\n")
    settings = {"sales": shop.sales, "attributes_file": bins, "stock": "on_hand", "lead_time": "lead"}
    with pytest.raises(ShelfcastError, match=r"line 4: .* duplicate .* pass --repeats add"):
        shop.read(**settings)
    shop.read(**settings, repeats="add")
    assert shop.rows("attributes_1") == [("a", 40, 2, "A1"), ("b", None, 1, "A2")]

    shop.file("stock.csv", "item,on_hand,lead\na,30,2\na,12,14\n")
    with pytest.raises(ShelfcastError, match=r'line 2 and .*line 3 are for one series, whose rows differ in "lead"'):
        shop.read(**settings, repeats="add")


def test_purchase_orders_are_read_by_what_is_still_to_come_and_when(shop):
    sales = shop.file("lines.csv", table("Order date,item,Qty", [(day, "a", 1) for day in DAYS]))
    header = "PO,Supplier,Item,Order date,Due date,Qty,Received,Outstanding"
    rows = [
        (1, "Acme", "a", "2024-06-01", "2024-07-08", 50, 20, 30),
        (2, "Acme", "a", "2024-06-09", "2024-07-08", 9, 0, 9),
    ]
    shop.read(sales=sales, date="Order date", target="Qty", incoming_file=shop.file("due.csv", table(header, rows)))
    assert shop.rows("incoming") == [(date(2024, 7, 8), 9, "a"), (date(2024, 7, 8), 30, "a")]
    assert not shop.summary.warnings


@pytest.mark.parametrize(
    ("heading", "cell", "warning"),
    [
        ("ETA", "2024-07-20", '"date" is read, and "ETA" is not'),
        ("Open qty", 3, '"units" is read, and "Open qty" is not'),
        ("Qty received", 2, 'all of "units" counts as on its way, and "Qty received" is not read'),
    ],
)
def test_an_unread_column_that_may_be_the_right_one_is_named(shop, heading, cell, warning):
    shop.read(sales=shop.sales, incoming_file=shop.file("due.csv", f"item,date,units,{heading}\na,2024-07-08,5,{cell}"))
    assert warning in shop.said


def test_deliveries_without_a_date_are_left_out_on_request(shop):
    due = shop.file("due.csv", "item,date,units\na,,4\na,2024-07-08,5\n")
    shop.read(sales=shop.sales, incoming_file=due, undated="drop")
    assert shop.rows("incoming") == [(date(2024, 7, 8), 5, "a")]
    assert "due.csv, line 2: left out as a row without a date" in shop.said
