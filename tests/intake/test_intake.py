"""What an import detects, says and refuses."""

import json
from datetime import date

import pytest

from importing import days, table
from train.cli.sales_options import sales_settings
from train.errors import ShelfcastError
from train.intake import import_sources


def sales(dates, items=("a",)):
    return table("date,item,units", [(day, item, 5) for day in dates for item in items])


def last_sale(rows):
    return max(day for day, units, *_ in rows if units is not None)


@pytest.mark.parametrize(
    ("dates", "grain", "week_start"),
    [
        (days(30, step=2), "day", "monday"),
        (days(9, date(2024, 1, 6), step=7), "week", "saturday"),
        (["2024-01-31", "2024-02-29", "2024-03-31", "2024-05-31"], "month", "monday"),
    ],
)
def test_grain_is_detected(shop, dates, grain, week_start):
    shop.read(sales(dates).replace("item", "Item"))
    assert shop.summary.settings == {"grain": grain, "week_start": week_start, "series": ["Item"]}


def test_summary_tells_returns_gaps_and_closed_days(shop):
    open_days = [day for day in days(41) if day.weekday() != 6 and day != date(2024, 1, 10)]
    shop.read(sales(open_days) + "2024-01-02,a,-3\n")
    assert shop.summary.lines == [
        "Sales: sales.csv, 36 rows, 1 series by item, 175 units.",
        "Returns: 1 row with 3 units, netted against sales of the same period.",
        "Span: 2024-01-01 to 2024-02-10, 41 days.",
        "Never trades on: Sunday.",
        "Gaps: 1 day with no row at all (2024-01-10), read as zero sales.",
    ]
    assert shop.summary.warnings == []


def test_partial_weeks_are_not_learnt_from(shop):
    content = sales(days(28, date(2024, 1, 4)))
    rows = shop.read(content, grain="week")
    assert (rows[0][0], last_sale(rows)) == (date(2024, 1, 8), date(2024, 1, 28))
    assert json.loads((shop.imported / "warnings.json").read_text()) == shop.summary.warnings
    assert "2024-01-29, looks partial" in shop.said
    for keep in ({"last_period": "complete"}, {"cutoff": "2024-01-29"}):
        assert last_sale(shop.read(content, grain="week", **keep)) == date(2024, 1, 31)


def test_a_week_is_whole_without_the_day_that_never_trades(shop):
    rows = shop.read(sales(day for day in days(28) if day.weekday() != 6), grain="week")
    assert last_sale(rows) == date(2024, 1, 27)


def test_a_day_that_stops_early_is_partial_but_a_quiet_one_only_warned_of(shop):
    history = sales(f"{day} 18:00" for day in days(30))
    assert last_sale(shop.read(history + "2024-01-31 11:00,a,5\n")) == date(2024, 1, 30)
    assert last_sale(shop.read(history + "2024-01-31 18:00,a,1\n")) == date(2024, 1, 31)
    assert "may be partial" in shop.said


@pytest.mark.parametrize("stray", ["9999-12-31", "1900-01-01", "1970-01-01", "2042-01-05"])
def test_a_stray_year_is_refused_by_line(shop, stray):
    content = sales([*days(5), stray, *days(5, date(2024, 1, 6))])
    with pytest.raises(ShelfcastError, match=f"sales.csv, line 7: the date {stray}"):
        shop.read(content)
    assert len(shop.read(content, since="2020-01-01", until="2030-01-01")) == 10
    assert "Left out: 1 row" in shop.said


@pytest.mark.parametrize(
    ("content", "settings", "message"),
    [
        (sales(days(60, date(1960, 1, 1), step=366)), {}, "limit is 50 years"),
        (sales(days(9, step=7)), {"grain": "day"}, "--grain week"),
        (sales(days(9, step=15)), {}, "15 days apart"),
        (sales([202451, 202452, 202501]), {"grain": "number"}, "far outside|jump at each new year"),
        (sales(days(3)), {"price": "prize"}, 'no column "prize"'),
        (sales(days(3)), {"weight": "size"}, 'no column "size"'),
        (sales(days(3)), {"price": "item"}, "cannot serve as both"),
        ("date,item,units,w\n2024-01-01,a,1,-1\n", {"weight": "w"}, "line 2: the weight"),
        (sales(days(3)), {"date_format": "DD/MM/YYYY"}, "takes codes"),
        (sales(days(3)), {"holidays": "Narnia"}, "no known country"),
        (sales(days(3)), {"encoding": "klingon"}, "--encoding"),
        (sales(days(3)), {"cutoff": "yesterday"}, "--cutoff"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_refusals(shop, content, settings, message):
    with pytest.raises(ShelfcastError, match=message):
        shop.read(content, **settings)


def test_a_grid_over_the_limit_is_refused(shop):
    dates = days(180, date(1975, 1, 1), step=100)
    with pytest.raises(ShelfcastError, match="120,000 series by 17,901 periods"):
        shop.read(table("date,item,units", [(dates[n % 180], n, 1) for n in range(120_000)]), grain="day")


@pytest.mark.parametrize(
    ("setting", "content", "message"),
    [
        ("attributes_file", "item,size\na,1\nb,2\na,3\n", 'side.csv, line 4: the key "a" is a duplicate of .*line 2'),
        ("attributes_file", "sku,size\na,1\n", "none of the series keys"),
        ("attributes_file", "item,size\n0a,1\n", "none of its keys is in the sales"),
        ("events_file", "date,name,item\n2024-01-01,Fair,a\n", "--place"),
        ("drivers_file", "date,rain\n2024-01-01,1\n9999-01-01,2\n", "line 3"),
    ],
)
def test_faults_in_other_files_leave_the_last_import(shop, setting, content, message):
    before = shop.read(sales(days(3)))
    with pytest.raises(ShelfcastError, match=message):
        shop.read(sales(days(4)), **{setting: shop.file("side.csv", content)})
    assert shop.rows("sales") == before


def test_a_price_is_planned_only_if_it_does_not_give_the_sale_away(shop):
    header, cutoff = "date,item,units,price", {"price": "price", "cutoff": "2024-01-06"}
    lines = [(day, "ab"[n % 2], 1, 2.5) for n, day in enumerate(days(10))]
    totals = [(day, item, 1, 2.5) for day in days(10) for item in "ab"]
    for rows, settings, planned in [
        (lines, cutoff, []),
        (totals, cutoff, ["price"]),
        (totals, {"price": "price"}, []),
        ([*lines, ("2024-01-11", "a", "", 2)], {"price": "price"}, ["price"]),
    ]:
        shop.read(table(header, rows), **settings)
        assert shop.summary.settings["planned"] == planned


def test_plan_ranges_attributes_and_holidays(shop):
    shop.read(
        table("date,item,units", [(f"{day:%d/%m/%Y}", item, 1) for day in days(20) for item in "abcdef"]),
        plans_file=shop.file("plans.csv", "Start,End,promo\n01/02/2024,03/02/2024,yes\n"),
        attributes_file=shop.file(
            "items.csv", "item,aisle,size,ends\n--,--,--,--\na,01,1.5,9999-12-31\nb,02,n/a,2024-03-01\n"
        ),
        promo="promo",
        end="ends",
        holidays="us-ca",
    )
    assert shop.rows("plans") == [(day, 1) for day in days(3, date(2024, 2, 1))]
    assert shop.rows("attributes_1") == [("a", None, "01", 1.5), ("b", date(2024, 3, 1), "02", None)]
    assert (date(2025, 7, 4), "Independence Day") in shop.rows("holidays")
    assert 'no row for 4 sold keys, such as "c"' in shop.said


def test_a_month_as_a_bound_takes_in_all_of_it(shop):
    rows = shop.read(sales(days(100)), since="2024-02", until="2024-02")
    assert (rows[0][0], last_sale(rows)) == (date(2024, 2, 1), date(2024, 2, 29))


def test_events_whose_place_has_another_heading_are_warned_of(shop):
    shop.read(sales(days(30)), place="item", events_file=shop.file("events.csv", "date,name,sku\n2024-01-05,Fair,a\n"))
    assert 'no column "item", so each row holds everywhere. Not read: sku.' in shop.summary.warnings[0]


def test_a_range_of_numbered_periods_is_spelled_out_without_a_sales_file(shop):
    plans = shop.file("plans.csv", "date,end,item,promo\n3,5,a,yes\n")
    import_sources({"series": ["item"], "grain": "number", "promo": "promo", "plans_file": plans}, shop.imported)
    assert [period for period, *_ in shop.rows("plans")] == [3, 4, 5]


def test_doubtful_keys_are_kept_and_named(shop):
    rows = shop.read(sales(days(1), ["7", "007", "", "Total"]))
    assert [row[2] for row in rows] == ["(blank)", "007", "7", "Total"]
    assert [warning.split(":")[0][-1] for warning in shop.summary.warnings] == ["4", "5", "3"]


def test_import_is_cached_until_a_file_or_an_option_changes(shop):
    path, output = shop.file("sales.csv", sales(days(9, step=7))), shop.imported / "sales.parquet"
    shop.read(sales=path)
    written = output.stat().st_mtime_ns
    shop.read(sales=path, horizon=3, **shop.summary.settings)
    assert output.stat().st_mtime_ns == written
    assert len(shop.read(sales=path, since="2024-01-02")) == 8
    assert shop.read(sales(days(9, step=7)).replace(",5", ",6"), since="2024-01-02")[0][1] == 6
    output.unlink()
    assert len(shop.read(sales=path, since="2024-01-02")) == 8


def test_flags_become_settings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert sales_settings(sales=(), date=None) == {}
    assert sales_settings(sales=("a.csv",), series=('shop, "size, pack"',), planned="none", delay=0) == {
        "dataset": "sales",
        "sales": str(tmp_path / "a.csv"),
        "series": ["shop", "size, pack"],
        "planned": [],
        "delay": 0,
    }


def test_real_order_lines(shop, real_data):
    path = real_data / "own" / "online_retail.csv.gz"
    rows = shop.read(sales=str(path), date="InvoiceDate", target="Quantity", series=["StockCode"])
    assert (len(rows), last_sale(rows)) == (541_909, date(2011, 12, 8))
    assert "Never trades on: Saturday." in shop.summary.lines
