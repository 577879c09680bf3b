"""`--like`: items that replace others, and shops that resemble others."""

import math
from datetime import date

import pandas as pd
import pytest

import shelfcast
from builds.resolving import Refused, resolved
from importing import Shop, days, table
from running import ROOT, as_flags, dbt_build, train

WEEKS = days(138, date(2022, 1, 3), step=7)
CUTOFF, OPENING = 129, 124
# Each item's first and last week, and the item that it replaces.
ITEMS = {"007": (0, 60, ""), "010": (56, CUTOFF, "007"), "011": (CUTOFF + 1, None, "010"), "7": (0, None, "")}
STORES = {"north": "", "south": "", "small": "north", "planned": "small"}
SIZES = {"north": 1, "south": 2, "small": 0.5}


def demand(store, week):
    """What the line 007, 010, 011 sells in all. Every tenth week is a promotion."""
    return round(SIZES[store] * (400 + 200 * math.sin(2 * math.pi * week / 52))) * (2 if week % 10 == 3 else 1)


def sales():
    for store, week in ((store, week) for store in SIZES for week in range(CUTOFF + 1)):
        if store == "small" and week < OPENING:
            continue
        units = demand(store, week)
        of_old = units if week < 56 else units // 2 if week <= 60 else 0
        for item, sold in (("007", of_old), ("010", units - of_old), ("7", round(100 * SIZES[store]))):
            if sold:
                yield WEEKS[week], store, item, sold, int(item != "7" and week % 10 == 3), 2 + week // 100, week % 3


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    shop = Shop(tmp_path_factory.mktemp("like"))
    items = [
        (item, WEEKS[first], WEEKS[last] if last else "", replaced) for item, (first, last, replaced) in ITEMS.items()
    ]
    return train(
        *("run", "--sales", shop.file("sales.csv", table("date,store,item,units,promo,price,shelf", sales()))),
        *("--attributes-file", shop.file("items.csv", table("item,first,last,like", items))),
        *("--attributes-file", shop.file("stores.csv", table("store,like", STORES.items()))),
        *("--series", "store,item", "--like", "like", "--launch", "first", "--end", "last"),
        *("--promo", "promo", "--price", "price"),
        *("--known", "shelf", *as_flags(horizon=3, rounds=20)),
        out=shop.folder / "out",
    )


def history(run, model, column, key):
    rows = run.query(f"""
        select period - timeline.first_period as week, {model}.{column} as value
        from {model} join series using (series_id), timeline where series_key = '{key}' and period <= cutoff
    """)
    return rows.set_index("week")["value"].sort_index()


@pytest.mark.slow
@pytest.mark.parametrize("store", ["north", "south"])
def test_a_chain_of_items_is_one_history_in_each_store(run, store):
    learnt = history(run, "clean_demand", "units", f"{store} | 011")
    assert learnt.tolist() == [demand(store, week) for week in range(CUTOFF + 1)]


@pytest.mark.slow
def test_promotions_prices_and_known_columns_come_with_the_history(run):
    weeks = range(CUTOFF + 1)
    assert history(run, "plans", "promo", "north | 011").tolist() == [week % 10 == 3 for week in weeks]
    assert history(run, "plans", "price", "north | 011").tolist() == [2 + week // 100 for week in weeks]
    assert history(run, "known_values", "plan_shelf", "north | 011").tolist() == [week % 3 for week in weeks]


@pytest.mark.slow
@pytest.mark.parametrize("key", ["small | 010", "small | 011", "planned | 011"])
def test_a_shop_takes_the_season_of_the_one_it_resembles_at_its_own_level(run, key):
    learnt = history(run, "clean_demand", "units", key)
    assert learnt.tolist() == pytest.approx([demand("small", week) for week in range(CUTOFF + 1)], rel=0.02)


@pytest.mark.slow
def test_newcomers_are_forecast_from_what_they_took_over(run):
    forecasts = run.published("forecasts").groupby(["store", "item"])["forecast"].sum()
    for store, size_of in (("north", "north"), ("south", "south"), ("small", "small"), ("planned", "small")):
        right = sum(demand(size_of, CUTOFF + horizon) for horizon in (1, 2, 3))
        assert forecasts[store, "011"] == pytest.approx(right, rel=0.2)
        assert forecasts[store, "010"] == 0


@pytest.mark.slow
def test_borrowed_history_is_no_sale_and_no_feature(run):
    sold = sum(row[3] for row in sales())
    assert run.published("history_and_forecast")["actual"].sum() == sold
    assert run.published("holdout_forecasts").query("item == '011' or store == 'planned'")["actual"].sum() == 0
    in_groups = run.query("""
        select sum(units) as units from group_history, timeline where group_id = 0 and period > cutoff - 80
    """)
    assert in_groups["units"][0] == pytest.approx(sum(row[3] for row in sales() if row[0] > WEEKS[CUTOFF - 80]))
    assert not [name for name in run.query("from feature_rows limit 0") if "like" in name]


def built(folder, likes, succeeds):
    """Sales of the stores 1 and 2 and the items 1 to 3, whose own column `like` holds these names by item."""
    rows = [(day, s, i, 5, likes.get(i, "")) for day in WEEKS[:30] for s in (1, 2) for i in (1, 2, 3)]
    sales_file = Shop(folder).file("sales.csv", table("date,store,item,units,like", rows))
    settings = {"sales": sales_file, "series": ["store", "item"], "like": "like", "grain": "week", "horizon": 2}
    return dbt_build(folder / "out", "--select", "+like_links", succeeds=succeeds, **settings)


@pytest.mark.slow
def test_a_column_of_the_sales_with_codes_saved_as_fractions_finds_its_key(tmp_path):
    links = built(tmp_path, {3: "1.0"}, succeeds=True).query("""
        select newcomer.series_key, other.series_key from like_links
        join series as newcomer using (series_id) join series as other on other_id = other.series_id order by 1
    """)
    assert links.to_numpy().tolist() == [["1 | 3", "1 | 1"], ["2 | 3", "2 | 1"]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("likes", "message"),
    [
        ({3: "03"}, '"03" in the column "like" is no store or item of the sales'),
        ({3: 3}, '"1 | 3" is like itself'),
        ({1: 3, 3: 1}, '"1 | 1" is like "1 | 3", which leads back to it in a loop'),
    ],
)
def test_a_wrong_name_is_refused(tmp_path, likes, message):
    assert message in built(tmp_path, likes, succeeds=False).stdout


@pytest.mark.parametrize("series", [[], ["item", "Like"]])
def test_like_needs_keys_and_is_none_of_them(series):
    with pytest.raises(Refused, match="--like takes a column that names another series"):
        resolved(sales="sales.csv", series=series, like="like")


def test_the_import_keeps_the_names_as_text(tmp_path):
    shop = Shop(tmp_path)
    items = shop.file(
        "items.csv", table("item,replaces", [("007", ""), *((f"01{n}", f"00{7 + n % 2}") for n in range(9))])
    )
    shop.read(table("date,item,units", [(day, "007", 1) for day in days(30)]), attributes_file=items, like="replaces")
    assert shop.rows("attributes_1")[:2] == [("007", None), ("010", "007")]
    assert "categories" not in shop.summary.settings


@pytest.mark.slow
def test_frames_with_whole_numbers_as_keys_work_under_plain_boosting():
    rows = [(day, item, 10 * item, day.weekday() < 6, 3) for day in days(140) for item in (1, 2, 9)]
    frame = pd.DataFrame(rows, columns=["date", "item", "units", "open", "views"])
    frame["units"] *= frame["open"]
    # The empty cells make pandas hold the names as fractions.
    items = pd.DataFrame({"item": [1, 2, 9, 3], "like": [None, None, None, 9]})
    result = shelfcast.forecast(
        frame, series="item", attributes_file=items, like="like", open="open", series_drivers="views",
        horizon=7, anchor=False, rounds=30,
    )  # fmt: skip
    totals = result.forecasts.to_pandas().groupby("item")["forecast"].sum()
    assert totals["3"] == pytest.approx(6 * 90, rel=0.1)


@pytest.mark.slow
def test_a_model_of_items_with_numeric_codes_serves_every_store(tmp_path):
    (models := tmp_path / "models").mkdir()
    (models / "sold.sql").write_text("""
        select date '2024-01-01' + n::int as date, store, item, 5 as units
        from range(60) as d (n), range(1, 3) as s (store), range(1, 3) as i (item)
    """)
    (models / "items.sql").write_text("from (values (1, null), (2, null), (3, 2e0), (4, 3e0)) as t (item, replaces)")
    (tmp_path / "dbt_packages").mkdir()
    (tmp_path / "dbt_packages" / "shelfcast").symlink_to(ROOT)
    (tmp_path / "dbt_project.yml").write_text("name: host\nprofile: host\n")
    database = tmp_path / "target" / "shelfcast.duckdb"
    (tmp_path / "profiles.yml").write_text(f"host: {{target: a, outputs: {{a: {{type: duckdb, path: {database}}}}}}}")
    settings = {"sales_model": "sold", "attributes_model": "items", "series": ["store", "item"], "like": "replaces"}
    finished = dbt_build(tmp_path, "--select", "+like_demand", project=tmp_path, bare=True, horizon=7, **settings)
    taken_over = finished.query("""
        select series_key, sum(units) from main_shelfcast.like_demand join main_shelfcast.series using (series_id)
        group by 1 order by 1
    """)
    assert taken_over.to_numpy().tolist() == [[key, 300] for key in ("1 | 3", "1 | 4", "2 | 3", "2 | 4")]
