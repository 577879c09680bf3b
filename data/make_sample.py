"""Write the bundled sample: an invented chain of three grocery stores. The same seed gives the same files."""

import csv
import math
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

SEED = 7
FIRST_DAY, LAST_SALE, DAYS_AHEAD = date(2024, 4, 22), date(2025, 6, 22), 14
HISTORY = (LAST_SALE - FIRST_DAY).days + 1
DAYS = [FIRST_DAY + timedelta(n) for n in range(HISTORY + DAYS_AHEAD)]

STORES = {"Harbour": 1.0, "Market": 1.6, "Station": 0.6}
# Monday to Sunday. The station store lives on commuters.
WEEKDAYS = {
    "Harbour": [0.8, 0.8, 0.85, 0.95, 1.15, 1.45, 1.0],
    "Market": [0.85, 0.8, 0.9, 0.95, 1.25, 1.55, 0.7],
    "Station": [1.15, 1.1, 1.1, 1.15, 1.3, 0.7, 0.5],
}
# Each category's response to warm weather, and its items as (name, units a day, price).
CATEGORIES = {
    "bakery": (0.0, [("baguette", 30, 1.2), ("croissant", 22, 0.9), ("rye bread", 9, 2.8), ("bagel", 6, 1.1),
                     ("fruit cake", 0.25, 7.5)]),
    "dairy": (0.0, [("milk", 45, 1.1), ("yoghurt", 18, 0.8), ("butter", 10, 2.6), ("cheddar", 5, 3.9),
                    ("oat drink", 7, 1.9)]),
    "drinks": (0.03, [("water", 35, 0.6), ("cola", 20, 1.5), ("lager", 16, 1.3), ("orange juice", 8, 2.4),
                      ("iced tea", 9, 1.4)]),
    "pantry": (-0.015, [("pasta", 14, 1.3), ("rice", 8, 2.1), ("tomato soup", 6, 1.6), ("coffee", 5, 5.9),
                        ("saffron", 0.08, 6.5)]),
    "household": (0.0, [("kitchen roll", 7, 2.9), ("dish soap", 3, 1.8), ("bin bags", 1.5, 2.5),
                        ("batteries", 0.5, 4.9), ("light bulb", 0.2, 3.5)]),
}  # fmt: skip
# One item has five weeks of history, and one goes on sale after the last day of sales.
LAUNCHES = {"oat drink": HISTORY - 35, "iced tea": HISTORY}
HOLIDAYS = {
    (1, 1): "New Year",
    (5, 1): "May Day",
    (7, 4): "Summer holiday",
    (10, 14): "Autumn holiday",
    (12, 25): "Christmas",
}
FESTIVAL_STORE, FESTIVAL_DAYS = "Harbour", [(6, 28), (9, 7), (3, 15)]
# Each category's supplier, with the days that a delivery takes and the cost as a share of the list price.
SUPPLIERS = {
    "bakery": ("Example Bakery", 1, 0.55),
    "dairy": ("Imaginary Dairy", 2, 0.7),
    "drinks": ("Pretend Drinks", 3, 0.6),
    "pantry": ("Make-Believe Wholesale", 5, 0.65),
    "household": ("Make-Believe Wholesale", 5, 0.6),
}
# Each item's size, and the units in its pack.
PACKS = {
    "baguette": ("250 g", 10), "croissant": ("60 g", 12), "rye bread": ("750 g", 6), "bagel": ("90 g", 6),
    "fruit cake": ("500 g", 2), "milk": ("1 l", 12), "yoghurt": ("150 g", 12), "butter": ("250 g", 10),
    "cheddar": ("200 g", 8), "oat drink": ("1 l", 6), "water": ("1.5 l", 24), "cola": ("1 l", 12),
    "lager": ("0.5 l", 24), "orange juice": ("1 l", 6), "iced tea": ("0.5 l", 12), "pasta": ("500 g", 20),
    "rice": ("1 kg", 10), "tomato soup": ("400 g", 12), "coffee": ("250 g", 6), "saffron": ("1 g", 4),
    "kitchen roll": ("2 rolls", 8), "dish soap": ("0.5 l", 6), "bin bags": ("20 bags", 10), "batteries": ("4 AA", 5),
    "light bulb": ("8 W", 4),
}  # fmt: skip
# Shelves hold about a week of sales. The spread leaves a few nearly empty, and a few overstocked.
DAYS_OF_STOCK, STOCK_SPREAD = 6, 0.8
# The share of the items that have a week's sales on their way, among those that take more than a day.
SHARE_ON_ITS_WAY = 0.15


@dataclass
class Item:
    name: str
    category: str
    rate: np.ndarray
    promo: np.ndarray
    price: np.ndarray


def on(days: Iterable[tuple[int, int]]) -> np.ndarray:
    return np.array([(day.month, day.day) in days for day in DAYS])


def drift(rng: np.random.Generator, memory: float, spread: float) -> np.ndarray:
    values = rng.normal(0, spread, len(DAYS))
    for n in range(1, len(DAYS)):
        values[n] += memory * values[n - 1]
    return values


def make_items(rng: np.random.Generator, temperature: np.ndarray) -> list[Item]:
    items = []
    for category, (warmth, members) in CATEGORIES.items():
        for name, units, list_price in members:
            promo = np.repeat(rng.random(len(DAYS) // 7) < 0.12, 7)
            regular = np.full(len(DAYS), list_price)
            for change in rng.integers(30, len(DAYS), 2):
                regular[change:] *= rng.choice([0.92, 1.06, 1.12])
            price = np.round(regular * np.where(promo, 0.8, 1), 2)
            rate = units * (price / list_price) ** -1.3 * np.where(promo, rng.uniform(1.2, 1.8), 1)
            rate *= np.exp(warmth * (temperature - 12) + drift(rng, 0.98, 0.015))
            rate[: LAUNCHES.get(name, 0)] = 0
            items.append(Item(name, category, rate, promo, price))
    return items


def store_traffic(rng: np.random.Generator, store: str) -> np.ndarray:
    weekday = np.array([WEEKDAYS[store][day.weekday()] for day in DAYS])
    payday = np.array([day.day in (1, 15, 16) or (day + timedelta(1)).day == 1 for day in DAYS])
    holiday = on(HOLIDAYS)
    festival = on(FESTIVAL_DAYS) & (store == FESTIVAL_STORE)
    calendar = (1 + 0.15 * payday) * (1 - 0.55 * holiday) * (1 + 0.4 * np.roll(holiday, -1))
    return STORES[store] * weekday * calendar * (1 + 0.6 * festival) * np.exp(drift(rng, 0.7, 0.03))


def write(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows])


def write_supply(folder: Path, rng: np.random.Generator) -> None:
    """What a buyer knows on the last day of sales: the suppliers' terms, the stock, and the deliveries due."""
    items, stock, deliveries = [], [], []
    for category, (_, members) in CATEGORIES.items():
        supplier, lead_days, cost_share = SUPPLIERS[category]
        for item, units, list_price in members:
            size, pack = PACKS[item]
            cost = f"{list_price * cost_share:.2f}"
            items.append((item, f"{item.capitalize()} {size}", supplier, cost, lead_days, pack))
            for store, store_size in STORES.items():
                a_day = units * store_size if LAUNCHES.get(item, 0) < HISTORY else 0
                stock.append((store, item, round(a_day * DAYS_OF_STOCK * rng.lognormal(0, STOCK_SPREAD))))
                if a_day and lead_days > 1 and rng.random() < SHARE_ON_ITS_WAY:
                    due = LAST_SALE + timedelta(int(rng.integers(1, lead_days + 1)))
                    deliveries.append((due, store, item, pack * math.ceil(7 * a_day / pack)))
    write(folder / "items.csv", "item,name,supplier,cost,lead_days,pack", items)
    write(folder / "stock.csv", "store,item,on_hand", sorted(stock))
    write(folder / "deliveries.csv", "date,store,item,units", sorted(deliveries))


def main(folder: Path) -> None:
    rng = np.random.default_rng(SEED)
    season = np.cos([2 * np.pi * (day.timetuple().tm_yday - 200) / 365 for day in DAYS])
    temperature = 12 + 9 * season + drift(rng, 0.8, 1.5)
    items = make_items(rng, temperature)
    sales, plans, drivers = [], [], []
    for store in STORES:
        traffic = store_traffic(rng, store)
        visitors = rng.poisson(400 * traffic)
        drivers += [(DAYS[n], store, visitors[n], round(temperature[n], 1)) for n in range(HISTORY)]
        for item in items:
            units = rng.poisson(item.rate * traffic * rng.uniform(0.8, 1.25) * rng.gamma(40, 1 / 40, len(DAYS)))
            sales += [(DAYS[n], store, item.name, units[n]) for n in range(HISTORY) if units[n]]
    for item in items:
        on_sale = range(LAUNCHES.get(item.name, 0), len(DAYS))
        plans += [(DAYS[n], item.name, int(item.promo[n]), f"{item.price[n]:.2f}") for n in on_sale]
    events = [(day, HOLIDAYS[day.month, day.day], "holiday", "") for day in np.array(DAYS)[on(HOLIDAYS)]]
    events += [(day, "Harbour festival", "festival", FESTIVAL_STORE) for day in np.array(DAYS)[on(FESTIVAL_DAYS)]]
    attributes = [
        (store, item.name, item.category, int(item.category in ("bakery", "dairy")))
        for store in STORES
        for item in items
    ]
    write(folder / "sales.csv", "date,store,item,units", sorted(sales))
    write(folder / "plans.csv", "date,item,promo,price", sorted(plans))
    write(folder / "attributes.csv", "store,item,category,perishable", attributes)
    write(folder / "events.csv", "date,name,kind,store", sorted(events))
    write(folder / "drivers.csv", "date,store,footfall,temperature", sorted(drivers))
    write_supply(folder, rng)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
