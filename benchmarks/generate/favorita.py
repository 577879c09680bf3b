"""Favorita's layout: a row for each store, item and day that sold, up to 2017-08-15, and 16 days to plan."""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from benchmarks.generate.csv_files import append_columns, start_file, write_rows
from benchmarks.generate.demand import WEEKDAY_EFFECT, Demand, days_from, launches

FULL_SERIES, FULL_PERIODS = 167_515, 1_684
LAST_DAY = date(2017, 8, 15)
HORIZON = 16
PLACES = [
    ("Quito", "Pichincha"),
    ("Guayaquil", "Guayas"),
    ("Cayambe", "Pichincha"),
    ("Cuenca", "Azuay"),
    ("Ambato", "Tungurahua"),
    ("Manta", "Manabi"),
    ("Daule", "Guayas"),
]
FAMILIES = ["PRODUCE", "GROCERY I", "BEVERAGES", "DAIRY", "CLEANING", "LIQUOR,WINE,BEER", "BREAD/BAKERY"]
PERISHABLE = {"PRODUCE", "DAIRY", "BREAD/BAKERY"}
WEIGHED = "PRODUCE"
FLAGS = pa.array(["False", "True"])


class Holiday(NamedTuple):
    date: date
    type: str
    locale: str
    locale_name: str
    description: str
    transferred: bool = False


def write(folder: Path, series: int, periods: int, seed: int = 0) -> None:
    rng = np.random.default_rng(seed)
    folder.mkdir(parents=True, exist_ok=True)
    days = days_from(LAST_DAY - timedelta(periods - 1), periods + HORIZON)
    stores = int(np.clip(np.sqrt(series) // 2, 3, 54))
    stocked = int(np.ceil(series / stores / 0.82))
    items = stocked + max(1, stocked // 60)  # The last ones are in test.csv only.
    item_nbr = 100_000 + np.cumsum(rng.integers(1, 900, items))
    places = [PLACES[store % len(PLACES)] for store in range(stores)]
    weighed = _write_items(folder, item_nbr)
    write_rows(
        folder / "stores.csv",
        "store_nbr,city,state,type,cluster",
        ((n, *place, rng.choice(list("ABCDE")), rng.integers(1, 18)) for n, place in enumerate(places, 1)),
    )
    holidays = _holidays(days)
    write_rows(folder / "holidays_events.csv", ",".join(Holiday._fields), holidays)
    write_rows(folder / "oil.csv", "date,dcoilwtico", _oil(rng, days))

    store, item = np.divmod(np.sort(rng.choice(stores * stocked, series, replace=False)), stocked)
    store_size = rng.lognormal(0, 0.45, stores)
    level = store_size[store] * rng.lognormal(0.65, 1.1, items)[item] * rng.lognormal(0, 0.4, series)
    demand = Demand(rng, level, launches(rng, series, periods))
    promotions = _promotions(rng, stores, items)
    transactions: list[tuple[date, int, int]] = []
    next_id = 0
    with start_file(folder / "train.csv", "id,date,store_nbr,item_nbr,unit_sales,onpromotion") as file:
        for period, day in enumerate(days[:periods]):
            lift = _store_lift(day, places, holidays) * rng.lognormal(0, 0.05, stores)
            promoted = next(promotions)[store, item]
            units = demand.step(day, promoted, lift=lift[store])
            sold = np.flatnonzero(units)
            ids = next_id + np.arange(len(sold))
            keys = [ids, str(day), store[sold] + 1, item_nbr[item[sold]]]
            amounts = _unit_sales(rng, ids, units[sold], weighed[item[sold]])
            flags = FLAGS.take(promoted[sold].astype(np.int8)) if period >= periods // 5 else ""
            append_columns(file, [*keys, amounts, flags])
            next_id += len(sold)
            visits = rng.poisson(1500 * store_size * lift * np.exp(WEEKDAY_EFFECT[day.weekday()]))
            transactions += [(day, n, count) for n, count in enumerate(visits, 1) if count]
    write_rows(folder / "transactions.csv", "date,store_nbr,transactions", transactions)

    store, item = np.divmod(np.arange(stores * items), items)
    with (
        start_file(folder / "test.csv", "id,date,store_nbr,item_nbr,onpromotion") as test,
        start_file(folder / "sample_submission.csv", "id,unit_sales") as submission,
    ):
        for day in days[periods:]:
            ids = next_id + np.arange(len(store))
            flags = FLAGS.take(next(promotions).ravel().astype(np.int8))
            append_columns(test, [ids, str(day), store + 1, item_nbr[item], flags])
            append_columns(submission, [ids, 0])
            next_id += len(ids)


def _write_items(folder: Path, item_nbr: np.ndarray) -> np.ndarray:
    """Returns which items are sold by weight."""
    families = [FAMILIES[item % len(FAMILIES)] for item in range(len(item_nbr))]
    rows = (
        (number, family, 1000 + 100 * FAMILIES.index(family) + number % 40, int(family in PERISHABLE))
        for number, family in zip(item_nbr, families, strict=True)
    )
    write_rows(folder / "items.csv", "item_nbr,family,class,perishable", rows)
    return np.array(families) == WEIGHED


def _unit_sales(rng: np.random.Generator, ids: np.ndarray, units: np.ndarray, weighed: np.ndarray) -> pa.Array:
    amounts = np.where(weighed, np.round(units * rng.uniform(0.7, 1.3, len(units)), 3), units)
    # Returns are rare, but go by row number so that the smallest file has one.
    amounts[ids % 5_000 == 150] *= -1
    decimals = pc.if_else(amounts == np.floor(amounts), ".0", "")
    return pc.binary_join_element_wise(pa.array(amounts).cast(pa.string()), decimals, "")


def _promotions(rng: np.random.Generator, stores: int, items: int) -> Iterator[np.ndarray]:
    """Each day's store-by-item flags. A campaign runs for about a week, in most stores."""
    starts = rng.uniform(0.003, 0.03, items)
    running = np.zeros(items, bool)
    joined = np.zeros((stores, items), bool)
    while True:
        starting = ~running & (rng.random(items) < starts)
        running = starting | (running & (rng.random(items) > 1 / 7))
        joined[:, starting] = rng.random((stores, starting.sum())) < 0.8
        yield joined & running


def _holidays(days: list[date]) -> list[Holiday]:
    """Every kind of row, spread over the last year of history (or all of a shorter one), then yearly."""
    span = min(len(days) - HORIZON, 365)
    city, state = PLACES[0][0], PLACES[1][1]
    # The share of the span that lies after a feast, and the days from the feast to this row.
    pattern = [
        (0.9, 0, "Holiday", "Local", city, f"Fiesta de {city}", False),
        (0.9, -1, "Additional", "Local", city, f"Fiesta de {city}-1", False),
        (0.75, 0, "Holiday", "National", "Ecuador", "Dia de la Cosecha", False),
        (0.75, -1, "Additional", "National", "Ecuador", "Dia de la Cosecha-1", False),
        (0.75, 1, "Bridge", "National", "Ecuador", "Puente Dia de la Cosecha", False),
        (0.6, 0, "Work Day", "National", "Ecuador", "Recupero puente Dia de la Cosecha", False),
        (0.5, 0, "Holiday", "Regional", state, f"Fiesta de {state}", False),
        (0.5, 0, "Event", "National", "Ecuador", "Final de la copa", False),
        (0.35, 0, "Holiday", "National", "Ecuador", "Dia de los Volcanes", True),
        (0.35, 2, "Transfer", "National", "Ecuador", "Traslado Dia de los Volcanes", False),
        (0.2, 0, "Holiday", "Local", city, "Feria de las Flores", True),
        (0.2, 1, "Transfer", "Local", city, "Traslado Feria de las Flores", False),
        (0.0, 9, "Holiday", "National", "Ecuador", "Dia del Mar", False),
    ]
    rows = [
        Holiday(LAST_DAY + timedelta(shift - round(share * span) - 365 * years), *details)  # type: ignore[arg-type]
        for years in range(len(days) // 365 + 1)
        for share, shift, *details in pattern
    ]
    return sorted(row for row in rows if row.date >= days[0])


def _store_lift(day: date, places: list[tuple[str, str]], holidays: list[Holiday]) -> np.ndarray:
    if (day.month, day.day) == (12, 25):
        return np.zeros(len(places))
    after_payday = day.day in (1, 2, 16)
    lift = np.full(len(places), 1.12 if after_payday else 1.0)
    for holiday in holidays:
        if holiday.date == day and not holiday.transferred:
            place = 0 if holiday.locale == "Local" else 1
            observed = [holiday.locale_name in ("Ecuador", names[place]) for names in places]
            lift[observed] *= {"Work Day": 0.9, "Event": 1.1}.get(holiday.type, 1.3)
    return lift


def _oil(rng: np.random.Generator, days: list[date]) -> list[tuple[date, float | None]]:
    """No rows on weekends, and no price on the first day or when the market is shut."""
    weekdays = [day for day in days if day.weekday() < 5]
    prices = np.round(55 * np.exp(np.cumsum(rng.normal(0, 0.015, len(weekdays)))), 2)
    return [(day, prices[n] if n % 28 else None) for n, day in enumerate(weekdays)]
