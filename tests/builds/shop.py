"""A small generated shop whose export grows and is restated, and ways to look at what was published."""

import json
from datetime import date, timedelta

import duckdb
import numpy as np
import pandas as pd

from running import as_flags, train

STORES, ITEMS = ("north", "south"), ("apple", "bread", "cheese", "dates", "eggs", "flour")
FIRST_DAY, TRAINED_UNTIL, LAST_DAY = date(2024, 1, 1), date(2024, 7, 28), date(2024, 8, 4)
HORIZON = 10
# Short windows, so that a restatement can be older than all of them.
WINDOWS = {
    "memory": 56,
    "weekday_weeks": [1, 4],
    "mean_windows": [3, 14],
    "spread_windows": [28],
    "promo_windows": [28],
    "price_windows": [28],
    "group_windows": [7, 28],
}
FAMILIES = ["attributes", "lags", "rolling", "recency", "promo_history", "promo_window", "price_window", "group_promo"]


def generate():
    """Sales and plans. A promotion triples demand, and a price cut of a half doubles it."""
    random = np.random.default_rng(8)
    days = pd.date_range(FIRST_DAY, LAST_DAY + timedelta(HORIZON)).date
    plans = pd.DataFrame([(day, item) for day in days for item in ITEMS], columns=["date", "item"])
    plans["promo"] = (random.random(len(plans)) < 0.15).astype(int)
    plans["price"] = random.choice([1.0, 2.0], len(plans), p=[0.2, 0.8])
    sales = plans[plans.date <= LAST_DAY].merge(pd.DataFrame({"store": STORES}), how="cross")
    usual = sales["item"].map({item: 6 + 3 * n for n, item in enumerate(ITEMS)})
    sales["units"] = random.poisson(usual * (1 + 2 * sales.promo) * 2 / sales.price)
    return sales[["date", "store", "item", "units"]], plans


def export(folder, sales, plans):
    """A file a month. One that has not changed is left alone, as a nightly export would leave it."""
    (folder / "sales").mkdir(parents=True, exist_ok=True)
    files = {f"sales/{month}.csv": rows for month, rows in sales.groupby(sales.date.astype(str).str[:7])}
    for name, rows in (files | {"plans.csv": plans}).items():
        path, text = folder / name, rows.to_csv(index=False)
        if not path.exists() or path.read_text() != text:
            path.write_text(text)


def source_flags(folder):
    return [
        *("--sales", folder / "sales", "--plans-file", folder / "plans.csv", "--series", "store,item"),
        *("--promo", "promo", "--price", "price", "--horizon", HORIZON),
        *as_flags(**WINDOWS, features=FAMILIES, rounds=30, strategies=["pooled", "recursive"], service_level=0.9),
    ]


def as_json(*arguments, out, **options):
    done = train(*arguments, "--json", out=out, **options)
    result = json.loads(done.stdout)
    assert result.get("exit_code", 0) == done.status
    return result


def published_files(out):
    return {path.name: path.read_bytes() for path in (out / "published").glob("*.parquet") if path.exists()}


def whole_run(out):
    """The id of the one run that a BI tool sees, which must be all there."""
    with duckdb.connect(out / "published" / "forecasts.duckdb", read_only=True) as connection:
        return seen_by(connection)


def seen_by(connection):
    [(run_id, rows, series)] = connection.sql(
        "select run_id, count(forecast), count(distinct series_key) from forecasts group by run_id"
    ).fetchall()
    assert rows == series * HORIZON
    assert connection.sql("select distinct run_id from orders").fetchall() == [(run_id,)]
    [(live_id, status, training_id)] = connection.sql(
        "select run_id, status, coalesce(trained_by, run_id) from runs where is_live"
    ).fetchall()
    assert (live_id, status) == (run_id, "succeeded")
    assert connection.sql("select distinct run_id from feature_importance").fetchall() == [(training_id,)]
    return run_id
