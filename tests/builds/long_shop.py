"""Over three years of daily sales, made from known seasons and lifts, and one run on them with default settings.

The horizon holds every kind of special day. The file goes on past the cutoff, which gives the plans.
"""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter

from builds.in_process import Build
from running import as_flags, dbt_build, train
from train.intake import import_sources

FIRST_DAY, CUTOFF, HORIZON = date(2021, 12, 1), date(2025, 4, 13), 21
DAYS = pd.date_range(FIRST_DAY, CUTOFF + timedelta(HORIZON))
WEEKDAY_LIFTS = np.array([0.8, 0.85, 0.9, 1.0, 1.15, 1.4, 0.9])
# It comes eleven days earlier each year, and only the events file knows when.
FEASTS = [date(2022, 5, 28), date(2023, 5, 17), date(2024, 5, 6), date(2025, 4, 25)]
EASTER, PAYDAYS, MAY_DAY = easter(2025), [date(2025, 4, 15), date(2025, 4, 30)], date(2025, 5, 1)
LIFTS = {"Easter eve": 2.0, "feast": 1.8, "payday": 1.4}
BULK_DAY, WRONG_DAY, LAUNCH = CUTOFF - timedelta(5), CUTOFF - timedelta(30), CUTOFF - timedelta(9)
REFIT, HALF_DAY = [date(2025, 4, 22), date(2025, 4, 23)], date(2025, 4, 28)

PLAIN = {f"plain {n}": 20 + 5 * n for n in range(10)}
SIZES = PLAIN | {"tiny": 0.5, "huge": 50_000, "bulk": 20, "reversed": 20, "kiosk": 40, "new": 40, "summer": 40}
SIZES |= {"ice": 60, "cones": 40, "offer": 30, "deal": 50, "shelf": 40}

SETTINGS = {
    "series": ["item"],
    "promo": "promo",
    "known": ["warmth", "display"],
    "open": "open",
    "horizon": HORIZON,
    "service_level": 0.9,
}


def season(days):
    return 1 + 0.3 * np.cos(2 * np.pi * (np.asarray(days.day_of_year) - 200) / 365.25)


def special_day_lifts():
    """The shop is shut on Easter Sunday and on May Day, and no column says so."""
    lift = pd.Series(np.where((DAYS.day == 15) | DAYS.is_month_end, LIFTS["payday"], 1.0), DAYS.date)
    for feast in FEASTS:
        sunday = easter(feast.year)
        lift[feast], lift[sunday - timedelta(1)] = LIFTS["feast"], LIFTS["Easter eve"]
        lift[sunday] = lift[MAY_DAY.replace(year=feast.year)] = 0
    return lift.to_numpy()


def generate():
    """The sales, with each row's true mean."""
    random, size = np.random.default_rng(13), len(DAYS)
    calendar = season(DAYS) * WEEKDAY_LIFTS[DAYS.day_of_week] * special_day_lifts()
    warmth, tables = random.normal(0, 1, size).round(2), []
    for item, usual in SIZES.items():
        rows = pd.DataFrame({"date": DAYS.date, "item": item, "mean": usual * calendar, "warmth": warmth})
        rows = rows.assign(promo=0, open=1.0, display="aisle")
        if item in ("ice", "cones"):
            rows["mean"] *= 1 + 0.25 * warmth.clip(-3)
        elif item in ("offer", "deal"):
            rows["promo"] = (random.random(size) < 0.2).astype(int)
            rows["mean"] *= 1 + rows.promo
        elif item == "shelf":
            rows["display"] = random.choice(["aisle", "window"], size, p=[0.7, 0.3])
            rows["mean"] *= np.where(rows.display == "window", 1.5, 1)
        elif item == "kiosk":
            shares = random.choice([0, 0.5, 1], size, p=[0.1, 0.05, 0.85])
            rows["open"] = np.select(
                [rows.date.isin(REFIT), rows.date == HALF_DAY, rows.date > CUTOFF], [0, 0.5, 1], shares
            )
            rows["mean"] *= rows.open
        elif item == "summer":
            rows["mean"] *= (DAYS.day_of_year > CUTOFF.timetuple().tm_yday) & (DAYS.month < 9)
        rows["units"] = random.poisson(rows["mean"])
        tables.append(rows[rows.date >= LAUNCH] if item == "new" else rows)
    sales = pd.concat(tables).set_index(["item", "date"])
    sales.loc[("bulk", BULK_DAY), "units"] = 5000
    sales.loc[("reversed", WRONG_DAY), "units"] += 400
    sales.loc[("reversed", WRONG_DAY + timedelta(1)), "units"] -= 400
    return sales.reset_index()


def write(folder, sales):
    """Returns the settings that read the files."""
    folder.mkdir(exist_ok=True)
    sales.drop(columns="mean").to_csv(folder / "sales.csv", index=False)
    pd.DataFrame({"date": FEASTS, "name": "Lantern feast"}).to_csv(folder / "events.csv", index=False)
    files = {"sales": str(folder / "sales.csv"), "events_file": str(folder / "events.csv")}
    return {"dataset": "sales", "cutoff": str(CUTOFF), **files, **SETTINGS}


@pytest.fixture(scope="session")
def long_shop(tmp_path_factory):
    folder = tmp_path_factory.mktemp("long")
    return train("run", *as_flags(**write(folder / "data", generate())), out=folder / "out")


@pytest.fixture(scope="session")
def long_shop_with_a_fold(tmp_path_factory):
    """Its marts for a backtest of one fold. Only slow tests may ask for it, and they change a copy."""
    folder = tmp_path_factory.mktemp("long_fold")
    return build_with_a_fold(folder / "out", write(folder / "data", generate()))


def build_with_a_fold(out, settings):
    """With the settings that a run would detect, so that other files can be imported into it."""
    detected = import_sources(settings, out / "target" / "imported").settings
    return Build.of(dbt_build(out, backtest_folds=1, **settings | detected))
