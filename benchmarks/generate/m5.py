"""M5's layout: a row for each item and store with a column a day from 2011-01-29, and weekly prices."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np

from benchmarks.generate.csv_files import append_columns, start_file, write_rows
from benchmarks.generate.demand import Demand, days_from, launches

FULL_SERIES, FULL_PERIODS = 30_490, 1_941
FIRST_DAY = date(2011, 1, 29)
HORIZON = 28
CHUNK = 4_096
# The first stores cover all three states, because small data has only those.
STORES = ["CA_1", "TX_1", "WI_1", "CA_2", "TX_2", "WI_2", "CA_3", "TX_3", "WI_3", "CA_4"]
DEPARTMENTS = ["FOODS_1", "HOBBIES_1", "HOUSEHOLD_1", "FOODS_2", "HOBBIES_2", "HOUSEHOLD_2", "FOODS_3"]
SNAP_DAYS = {
    "CA": range(1, 11),
    "TX": (1, 3, 5, 6, 7, 9, 11, 12, 13, 15),
    "WI": (2, 3, 5, 6, 8, 9, 11, 12, 14, 15),
}
# By month and day: the lift, then the name and type of each event. No feast moves here.
EVENTS: dict[tuple[int, int], tuple[float, list[str]]] = {
    (1, 1): (0.75, ["NewYear", "National"]),
    (2, 7): (1.2, ["SuperBowl", "Sporting"]),
    (2, 14): (0.85, ["ValentinesDay", "Cultural"]),
    (2, 20): (1.15, ["PresidentsDay", "National", "Purim End", "Religious"]),
    (3, 17): (1.05, ["StPatricksDay", "Cultural"]),
    (4, 16): (0.8, ["Easter", "Cultural", "OrthodoxEaster", "Religious"]),
    (5, 10): (0.85, ["Mother's day", "Cultural"]),
    (5, 29): (1.2, ["MemorialDay", "National"]),
    (7, 4): (1.1, ["IndependenceDay", "National"]),
    (9, 4): (1.3, ["LaborDay", "National"]),
    (10, 31): (0.8, ["Halloween", "Cultural"]),
    (11, 25): (0.65, ["Thanksgiving", "National"]),
    (12, 25): (0.0, ["Christmas", "National"]),
}
NO_EVENT: tuple[float, list[str]] = (1.0, [])


def write(folder: Path, series: int, periods: int, seed: int = 0, *, validation: bool = False) -> None:
    """With `validation`, the sales file has the competition's first name, and plans run 56 days past it."""
    rng = np.random.default_rng(seed)
    folder.mkdir(parents=True, exist_ok=True)
    stage = "validation" if validation else "evaluation"
    days = days_from(FIRST_DAY, periods + HORIZON * (2 if validation else 1))
    _write_calendar(folder, days)
    weeks = np.array([_week_code(day) for day in days[::7]])
    stores = sorted(STORES[: max(4, series // 100)])
    count = -(-series // len(stores))
    items = np.array(
        sorted(f"{DEPARTMENTS[n % len(DEPARTMENTS)]}_{n // len(DEPARTMENTS) + 1:03}" for n in range(count))
    )
    item_level, item_price = rng.lognormal(-0.5, 1.15, count), 0.3 + rng.lognormal(1.1, 0.7, count)
    launch = launches(rng, series, periods)
    ids: list[str] = []
    header = "id,item_id,dept_id,cat_id,store_id,state_id," + ",".join(f"d_{n + 1}" for n in range(periods))
    with (
        start_file(folder / f"sales_train_{stage}.csv", header) as sales,
        start_file(folder / "sell_prices.csv", "store_id,item_id,wm_yr_wk,sell_price") as prices,
    ):
        for position, store in enumerate(stores):
            stocked = np.arange(len(range(position, series, len(stores))))
            store_size = rng.lognormal(0, 0.25)
            for item in np.split(stocked, range(CHUNK, len(stocked), CHUNK)):
                names, first = items[item], launch[len(ids) : len(ids) + len(item)]
                relative = _relative_prices(rng, len(item), len(weeks))
                level = store_size * item_level[item] * rng.lognormal(0, 0.4, len(item))
                units = _sell(Demand(rng, level, first), days[:periods], relative, names, store[:2])
                ids += [f"{name}_{store}" for name in names]
                keys = [
                    np.char.add(names, f"_{store}_{stage}"),
                    names,
                    [name.rpartition("_")[0] for name in names],
                    [name.partition("_")[0] for name in names],
                ]
                append_columns(sales, [*keys, store, store[:2], *units])
                row, week = np.nonzero(np.arange(len(weeks)) >= first[:, None] // 7)
                price = np.round(item_price[item][row] * relative[row, week], 2)
                append_columns(prices, [store, names[row], weeks[week], price])
    write_rows(
        folder / "sample_submission.csv",
        "id," + ",".join(f"F{n + 1}" for n in range(HORIZON)),
        ((f"{name}_{suffix}", *[0] * HORIZON) for suffix in ("validation", "evaluation") for name in ids),
    )


def _relative_prices(rng: np.random.Generator, series: int, weeks: int) -> np.ndarray:
    """Rare lasting changes, and a week's markdown now and then."""
    shape = (series, weeks)
    lasting = np.cumsum((rng.random(shape) < 0.015) * rng.normal(0.01, 0.07, shape), axis=1)
    return np.exp(lasting) * np.where(rng.random(shape) < 0.04, 0.75, 1)


def _sell(
    demand: Demand, days: list[date], relative_prices: np.ndarray, items: np.ndarray, state: str
) -> list[np.ndarray]:
    snap_lift = np.where(np.char.startswith(items, "FOODS"), 1.2, 1.02)
    units = []
    for period, day in enumerate(days):
        lift = EVENTS.get((day.month, day.day), NO_EVENT)[0] * snap_lift ** (day.day in SNAP_DAYS[state])
        units.append(demand.step(day, relative_price=relative_prices[:, period // 7], lift=lift))
    return units


def _week_code(day: date) -> int:
    """Weeks start on Saturday, and a year starts with the week that holds 1 February."""
    friday = day + timedelta(6 - (day - FIRST_DAY).days % 7)
    year = friday.year - (friday.month == 1)
    return 10_000 + year % 100 * 100 + (friday - date(year, 2, 1)).days // 7 + 1


def _write_calendar(folder: Path, days: list[date]) -> None:
    rows = []
    for period, day in enumerate(days):
        events = [*EVENTS.get((day.month, day.day), NO_EVENT)[1], "", "", "", ""][:4]
        snap = [int(day.day in paid) for paid in SNAP_DAYS.values()]
        parts = [f"{day:%A}", period % 7 + 1, day.month, day.year]
        rows.append([day, _week_code(day), *parts, f"d_{period + 1}", *events, *snap])
    write_rows(
        folder / "calendar.csv",
        "date,wm_yr_wk,weekday,wday,month,year,d,"
        "event_name_1,event_type_1,event_name_2,event_type_2,snap_CA,snap_TX,snap_WI",
        rows,
    )
