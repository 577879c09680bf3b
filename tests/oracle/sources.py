"""The four layouts, read as their publishers describe them, and a user's own sales."""

import csv
import re
from collections import defaultdict
from statistics import fmean, median, pstdev

from oracle.shop import Series, Shop

CLIENT_TYPES = {
    "NO IDENTIFICADO": "unidentified",
    "REMISION": "consignment",
    "ESCUELA": "school",
    "OXXO": "chain store",
    "FARMACIA": "pharmacy",
    "HOSPITAL": "hospital",
    "RESTAURANTE": "restaurant",
    "CAFETERIA": "restaurant",
    "CARNICERIA": "fresh food",
    "ABARROTES": "small shop",
    "MISCELANEA": "small shop",
    "MINI SUPER": "small shop",
}


def read_shop(folder, settings, cutoff):
    shop = Shop(settings)
    readers = {"favorita": favorita, "m5": m5, "bimbo": bimbo, "dmc2020": dmc2020, "sales": own_sales}
    readers[settings.dataset](shop, folder)
    shop.cut_off(cutoff)
    if settings.infer_promos:
        for series in shop.series.values():
            series.promos |= peaks(series, range(shop.first, cutoff + 1))
    return shop


def records(path, delimiter=","):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def own_sales(shop, folder):
    """One row per series and day, with its promotion and the columns that are known ahead."""
    settings = shop.settings
    for row in records(folder / "sales.csv"):
        keys, period = {key: row[key] for key in settings.series}, shop.period(row["date"])
        series = shop.series.setdefault(tuple(keys.values()), Series(keys))
        series.units[period] = float(row["units"])
        if row[settings.promo] == "1":
            series.promos.add(period)
        series.known.setdefault("open_share", {})[period] = float(row[settings.open])
        for name in settings.known:
            series.known.setdefault(f"plan_{name}", {})[period] = row[name] if row[name].isalpha() else float(row[name])


def favorita(shop, folder):
    items = {row["item_nbr"]: row for row in records(folder / "items.csv")}
    stores = {row["store_nbr"]: row for row in records(folder / "stores.csv")}
    for row in records(folder / "train.csv") + records(folder / "test.csv"):
        item, store, period = items[row["item_nbr"]], stores[row["store_nbr"]], shop.period(row["date"])
        attributes = item | store | {"perishable": int(item["perishable"]), "store_type": store["type"]}
        del attributes["type"]
        new = Series(attributes, row["store_nbr"], 1.25 if attributes["perishable"] else 1, is_listed=False)
        series = shop.series.setdefault((row["store_nbr"], row["item_nbr"]), new)
        if "unit_sales" in row:
            series.units[period] = float(row["unit_sales"])
        else:
            series.is_listed = True
        if row["onpromotion"] == "True":
            series.promos.add(period)

    oil = {shop.period(r["date"]): float(r["dcoilwtico"]) for r in records(folder / "oil.csv") if r["dcoilwtico"]}
    for number, store in stores.items():
        shop.drivers[number, "oil"] = oil
        shop.drivers[number, "footfall"] = {
            shop.period(row["date"]): float(row["transactions"])
            for row in records(folder / "transactions.csv")
            if row["store_nbr"] == number
        }
        own_places = {("National", "Ecuador"), ("Regional", store["state"]), ("Local", store["city"])}
        for row in records(folder / "holidays_events.csv"):
            if (row["locale"], row["locale_name"]) in own_places and row["transferred"] == "False":
                kind = "holiday" if row["type"] in ("Holiday", "Transfer", "Additional", "Bridge") else row["type"]
                shop.events.add((number, shop.period(row["date"]), row["description"], kind.lower()))


def m5(shop, folder):
    periods, week_starts = {}, {}
    for day in records(folder / "calendar.csv"):
        periods[day["d"]] = period = shop.period(day["date"])
        week_starts.setdefault(day["wm_yr_wk"], period)
        for state in ("CA", "TX", "WI"):
            if day[f"snap_{state}"] == "1":
                shop.events.add((state, period, "SNAP", "benefit"))
            for name, kind in ((day[f"event_name_{n}"], day[f"event_type_{n}"]) for n in (1, 2)):
                if name:
                    shop.events.add((state, period, name, "holiday" if kind == "National" else kind.lower()))
    for row in records(next(folder.glob("sales_train_*.csv"))):
        shop.series[row["item_id"], row["store_id"]] = Series(
            {name: row[name] for name in ("item_id", "store_id", "dept_id", "cat_id", "state_id")},
            row["state_id"],
            units={periods[day]: float(units) for day, units in row.items() if day in periods and float(units)},
        )
    for row in records(folder / "sell_prices.csv"):
        series = shop.series[row["item_id"], row["store_id"]]
        series.prices[week_starts[row["wm_yr_wk"]]] = float(row["sell_price"])
        series.launch = min(series.prices)


def bimbo(shop, folder):
    products = {row["Producto_ID"]: product(row["NombreProducto"]) for row in records(folder / "producto_tabla.csv")}
    towns = {row["Agencia_ID"]: row for row in records(folder / "town_state.csv")}
    clients = {}
    for row in records(folder / "cliente_tabla.csv"):
        name = " ".join(row["NombreCliente"].split())
        clients[row["Cliente_ID"]] = next((kind for word, kind in CLIENT_TYPES.items() if word in name), "other")
    for row in records(folder / "train.csv") + records(folder / "test.csv"):
        keys, town, week = (
            {key.lower(): row[key] for key in shop.settings.series},
            towns[row["Agencia_ID"]],
            row["Semana"],
        )
        place = {"town": town["Town"], "state": town["State"], "client_type": clients[row["Cliente_ID"]]}
        series = shop.series.setdefault(tuple(keys.values()), Series(keys | products[row["Producto_ID"]] | place))
        series.listed.add(int(week))
        if "Demanda_uni_equil" in row:
            series.units[int(week)] = float(row["Demanda_uni_equil"])
            series.drivers["returns", int(week)] = float(row["Dev_uni_proxima"])


def product(name):
    *words, brand, _ = name.split()
    short_name = re.split(r"\d", name)[0].strip()
    pieces = grams = None
    for before, word in zip(["", *words], words, strict=False):
        if size := re.fullmatch(r"(\d+)(p|g|kg|ml)", word.lower()):
            number, unit = size.groups()
            if unit == "p":
                pieces = float(number)
            else:
                # The names have a space in place of the decimal point.
                grams = float(f"{before}.{number}" if before.isdigit() else number) * (1000 if unit == "kg" else 1)
    per_piece = grams / pieces if grams and pieces else None
    return {"short_name": short_name, "brand": brand, "pieces": pieces, "grams": grams, "grams_per_piece": per_piece}


def dmc2020(shop, folder):
    infos = {row["itemID"]: row for row in records(folder / "infos.csv", "|")}
    for row in records(folder / "items.csv", "|"):
        info = infos[row["itemID"]]
        attributes = {name: row[name] for name in ("brand", "manufacturer", "category1", "category2", "category3")}
        attributes |= {
            "itemid": row["itemID"],
            "rating": float(row["customerRating"]) or None,
            "list_price": float(row["recommendedRetailPrice"]),
            "price": float(info["simulationPrice"]),
        }
        promos = {shop.period(day) for day in info["promotion"].split(",") if day}
        shop.series[row["itemID"],] = Series(attributes, promos=promos)
    lines = defaultdict(list)
    for row in records(folder / "orders.csv", "|"):
        lines[shop.series[row["itemID"],], shop.period(row["time"])].append(row)
    for (series, period), rows in lines.items():
        series.units[period] = sum(float(row["order"]) for row in rows)
        series.drivers["orders", period] = len(rows)
        series.prices[period] = fmean(float(row["salesPrice"]) for row in rows)


def peaks(series, periods):
    """Local maxima two deviations above the median, that stand clear of the lows on both sides."""
    units = [series.units.get(period, 0) for period in periods]
    usual, deviation = median(units), pstdev(units)
    found = set()
    for at, value in enumerate(units):
        valley = max(min(side) for side in (units[max(0, at - 7) : at], units[at + 1 : at + 8]) if side)
        is_top = value == max(units[max(0, at - 1) : at + 2])
        if is_top and value > usual + 2 * deviation and value - valley >= max(5, deviation):
            found.add(periods[at])
    return found
