"""The Data Mining Cup 2020's layout: pipe-separated order lines up to 2018-06-29, and 14 days to plan.

A series is an item, sold or not. Past promotions show only as peaks.
"""

from datetime import date, timedelta
from pathlib import Path

import numpy as np

from benchmarks.generate.csv_files import append_columns, start_file, write_rows
from benchmarks.generate.demand import Demand, days_from, launches

FULL_SERIES, FULL_PERIODS = 10_463, 180
LAST_DAY = date(2018, 6, 29)
HORIZON = 14


def write(folder: Path, series: int, periods: int, seed: int = 0) -> None:
    rng = np.random.default_rng(seed)
    folder.mkdir(parents=True, exist_ok=True)
    days = days_from(LAST_DAY - timedelta(periods - 1), periods + HORIZON)
    price = np.round(1 + rng.lognormal(3, 1.1, series), 2)
    _write_items(folder, rng, price)
    never_sold = rng.permutation(series) < series * 0.06
    launch = np.where(never_sold, periods, launches(rng, series, periods))
    level = rng.lognormal(-1.2, 1.1, series) * (price / 20) ** -0.3
    demand = Demand(rng, level, launch, promo_lift=30)
    promo_rate = rng.uniform(0.005, 0.04, series)
    next_id = 1
    with start_file(folder / "orders.csv", "time|transactID|itemID|order|salesPrice") as file:
        for day in days[:periods]:
            promoted = rng.random(series) < promo_rate
            relative = np.where(promoted, 0.85, 1) * rng.choice([0.95, 1, 1.05], series, p=[0.1, 0.8, 0.1])
            item, units = _order_lines(rng, demand.step(day, promoted, relative))
            # A line starts a new basket or joins the one before, and a basket has one time.
            basket = np.cumsum(rng.random(len(item)) < 0.9)
            seconds = np.sort(rng.integers(0, 86_400, len(item) + 1))[basket]
            time = np.datetime64(day, "s") + seconds.astype("timedelta64[s]")
            paid = np.round(price * relative, 2)[item]
            append_columns(file, [time, next_id + basket, item + 1, units, paid], "|")
            next_id += len(item) + 1
    planned = rng.random((series, HORIZON)) < promo_rate[:, None]
    planned[np.argmax(promo_rate), [2, 9]] = True  # Even the smallest file lists two dates in a cell.
    dates = np.array([str(day) for day in days[periods:]])
    write_rows(
        folder / "infos.csv",
        "itemID|simulationPrice|promotion",
        ((item + 1, price[item], ",".join(dates[planned[item]])) for item in range(series)),
        "|",
    )


def _order_lines(rng: np.random.Generator, units: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Split each item's units into shuffled lines, most of them for one unit."""
    item = np.repeat(np.arange(len(units)), units)
    starts = np.flatnonzero((np.diff(item, prepend=-1) > 0) | (rng.random(len(item)) < 0.8))
    order = rng.permutation(len(starts))
    return item[starts][order], np.diff(starts, append=len(item))[order]


def _write_items(folder: Path, rng: np.random.Generator, price: np.ndarray) -> None:
    size = len(price)
    manufacturer = np.sort(rng.integers(1, max(3, size // 40) + 1, size))
    brand = np.where(rng.random(size) < 0.4, 0, manufacturer)  # 0 is no brand, and below it is no rating.
    rating = np.where(rng.random(size) < 0.6, 0, np.round(1 + 4 * rng.beta(4, 1, size), 2))
    fine = rng.integers(0, np.clip(size // 6, 2, 52), size)
    categories = [fine // 7 + 1, fine + 1, rng.integers(1, 9, size)]
    recommended = np.round(price * rng.uniform(0.9, 1.8, size), 2)
    write_rows(
        folder / "items.csv",
        "itemID|brand|manufacturer|customerRating|category1|category2|category3|recommendedRetailPrice",
        zip(range(1, size + 1), brand, manufacturer, rating, *categories, recommended, strict=True),
        "|",
    )
