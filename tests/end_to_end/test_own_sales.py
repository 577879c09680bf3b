"""A user's own files, through staging and on to forecasts."""

import csv

import pytest

from importing import Shop, days, table
from running import dbt_build, train

SHOP, ITEM, UNITS, DAY = "select", 'Größe, "x"; -- {{ 1 + 1 }}', "it's {% raw %} $1 ?", "order"
ODD_ITEMS = ["'); drop table series; --", "{{ 7 * 7 }}", "=1+1", "a: [b", "007"]
HISTORY = days(91)


def write_csv(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Every item sells 10 a day, but for what its name says. The last two days have barely begun to arrive."""
    folder = tmp_path_factory.mktemp("it's [odd]")
    rows = [[DAY, SHOP, ITEM, UNITS, "out", "{{ kind }}"]]
    for n, day in enumerate(HISTORY):
        units = dict.fromkeys([*ODD_ITEMS, "ended", "returned"], 10) | {"stock-out": 0 if 70 <= n < 89 else 10}
        units |= {"stopped": 10} if n < 40 else {}
        for item, sold in units.items():
            rows.append([day, "North", item, sold if n < 89 else 1, "yes" * (sold == 0), "b'" if n else "a'"])
        rows.append([day, "North", "returned", -6, "", ""])
    sales = write_csv(folder / "sales.csv", rows)
    items = write_csv(
        folder / "items.csv", [[SHOP, ITEM, "last day"], ["North", "ended", "2024-04-02"], ["North", "new", ""]]
    )
    events = write_csv(folder / "events.csv", [["date", "name"], ["2024-02-14", "{{ 1 / 0 }}'s day"]])
    item = '"' + ITEM.replace('"', '""') + '"'
    return train(
        *("run", "--sales", sales, "--date", DAY, "--target", UNITS, "--series", f"{SHOP},{item}", "--horizon", 4),
        *("--attributes-file", items, "--attributes", "{{ kind }}", "--events-file", events, "--end", "last day"),
        *("--stockout", "out", "--discontinued-after", 28, "--delay", 2, "--set", "rounds=20"),
        out=folder / "out",
    )


def test_odd_names_and_values_stay_text(run):
    forecasts = run.published("forecasts")
    assert set(forecasts[ITEM]) == {*ODD_ITEMS, "ended", "returned", "stock-out", "stopped", "new"}
    assert set(forecasts[SHOP]) == {"North"}
    assert run.query("select name from events")["name"].tolist() == ["{{ 1 / 0 }}'s day"]


def test_an_attribute_from_the_sales_is_the_first_one_seen(run):
    assert set(run.query("select attr_kind from series where attr_kind is not null")["attr_kind"]) == {"a'"}


def test_real_life_cases_shape_the_forecast(run):
    forecasts = run.published("forecasts")
    ahead = forecasts[forecasts["target_period"].astype(str) > str(HISTORY[-1])].sort_values("horizon")
    by_item = ahead.groupby(ITEM)["forecast"].apply(list)
    assert by_item["007"] == pytest.approx([10] * 4, rel=0.2), "late data was learnt from"
    assert by_item["stock-out"] == pytest.approx([10] * 4, rel=0.3)
    assert by_item["returned"] == pytest.approx([4] * 4, rel=0.2)
    assert by_item["stopped"] == [0] * 4
    assert [units > 0 for units in by_item["ended"]] == [True, True, False, False]


def test_a_bare_build_imports_one_weekly_series_and_shows_a_fault_whole(tmp_path):
    shop = Shop(tmp_path)
    lines = [("2024-01-06", 1, 2, 1), ("2024-01-12", 3, 4, 0), ("2024-01-12", -2, 9, 0), ("2024-01-13", 5, 0, 0)]
    settings = {
        "sales": shop.file("sales.csv", table("date,units,price,promo", [*lines, ("2024-01-20", "", 3, 1)])),
        "plans_file": shop.file("plans.csv", "date,price\n2024-01-21,2.5\n"),
        "price": "price",
        "promo": "promo",
        "grain": "week",
        "week_start": "saturday",
        "returns": "drop",
        "last_period": "complete",
    }
    build = dbt_build(tmp_path, "--select", "+stg_sales__demand", "+stg_sales__plans", bare=True, **settings)
    assert build.query("select units from stg_sales__demand order by period")["units"].tolist() == [4, 5]
    plans = build.query("select promo, coalesce(price, -1) from stg_sales__plans order by period")
    assert plans.to_numpy().tolist() == [[pytest.approx(1 / 3), 3.5], [0, -1], [1, 2.5]]

    shop.file("sales.csv", "date,units,price,promo\n03/04/2024,1,1,1\n")
    failed = dbt_build(tmp_path, "--select", "+sales_import", succeeds=False, **settings)
    assert 'Shelfcast: sales.csv, line 2: "03/04/2024"' in failed.stdout
    assert "Pass --date-format '%d/%m/%Y'" in failed.stdout


@pytest.mark.parametrize("last_rows", [[(5, 3, "no")], [(4, 2, "no"), (1, 4, "no")]], ids=["totals", "one repeat"])
def test_sales_are_staged_alike_whether_or_not_a_row_repeats(tmp_path, last_rows):
    rows = [[day, 10, 1, "no"] for day in HISTORY[:-3]]
    rows += [[HISTORY[-3], -2, 1, "no"], [HISTORY[-2], 0, 1, "yes"], *([HISTORY[-1], *row] for row in last_rows)]
    sales = write_csv(tmp_path / "sales.csv", [["date", "units", "visits", "out"], *rows])
    settings = {"sales": str(sales), "stockout": "out", "series_drivers": ["visits"], "returns": "drop"}
    build = dbt_build(tmp_path, "--select", "+stg_sales__demand", **settings)
    staged = build.query("select coalesce(units, -1), driver_visits from stg_sales__demand order by period")
    assert staged.to_numpy().tolist() == [[10, 1]] * (len(HISTORY) - 3) + [[0, 1], [-1, 1], [5, 3]]


def test_days_out_of_stock_at_the_end_do_not_move_the_cutoff_back(tmp_path):
    rows = [[day, 0, "yes"] if n >= 88 else [day, 10, "no"] for n, day in enumerate(HISTORY)]
    sales = write_csv(tmp_path / "sales.csv", [["date", "units", "out"], *rows])
    run = train("run", "--sales", sales, "--stockout", "out", "--horizon", 2, out=tmp_path / "out")
    forecasts = run.published("forecasts")
    assert set(forecasts.origin.astype(str)) == {str(HISTORY[-1])}
    assert forecasts.forecast.tolist() == pytest.approx([10, 10], rel=0.2)


def test_a_horizon_of_one_closed_day_is_forecast_as_zero(tmp_path):
    history = days(7 * 140)
    rows = [[day, 10] for n, day in enumerate(history) if n % 7]
    sales = write_csv(tmp_path / "sales.csv", [["date", "units"], *rows])
    run = train("run", "--sales", sales, "--horizon", 1, out=tmp_path / "out")
    assert run.published("forecasts").forecast.tolist() == [0]
    assert (run.out / "report.html").is_file()


def test_a_key_called_shop_and_the_whole_shop_are_two_groups(tmp_path):
    sales = write_csv(tmp_path / "sales.csv", [["date", "shop", "units"], *([d, s, 1] for d in HISTORY for s in "ab")])
    build = dbt_build(tmp_path, "--select", "+series_groups", sales=sales, series=["shop"], groups=[["shop"], []])
    assert build.query("from series_groups").nunique().to_dict() == {"group_shop": 2, "group_shop_2": 1, "series_id": 2}
