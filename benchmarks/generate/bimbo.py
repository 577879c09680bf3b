"""Bimbo's layout: a row for each delivery in numbered weeks from 3, and the rows of two weeks to forecast.

A series is a combination of depot, channel, route, client and product that train.csv lists.
"""

import shutil
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.generate.csv_files import append_columns, start_file, write_rows
from benchmarks.generate.demand import Demand

FULL_SERIES, FULL_PERIODS = 26_400_000, 7
FIRST_WEEK = 3
HORIZON = 2
CHUNK = 500_000
KEYS = "Semana,Agencia_ID,Canal_ID,Ruta_SAK,Cliente_ID,Producto_ID"
MEASURES = "Venta_uni_hoy,Venta_hoy,Dev_uni_proxima,Dev_proxima,Demanda_uni_equil"
# How a client's name starts, and how much that type of client buys.
CLIENT_TYPES = {
    "ABARROTES": 1.0,
    "OXXO": 2.0,
    "ESCUELA": 1.6,
    "FARMACIA": 0.7,
    "RESTAURANTE": 1.3,
    "NO IDENTIFICADO": 0.9,
    "MISCELANEA": 0.8,
    "DOÑA": 0.7,
    "CAFETERIA": 1.1,
    "CARNICERIA": 0.8,
    "HOSPITAL": 1.5,
    "MINI SUPER": 1.2,
    "REMISION": 6.0,
}
CLIENT_NAMES = ["LA LOMA", "EL FARO", "LAS PALMAS", "DEL VALLE", "EL ROBLE", "LA CAÑADA", "LOS PINOS"]
GOODS = ["Pan de Nube", "Rosca Lunar", "Galleta Brisa", "Tostada Sol", "Barrita Rio", "Bollo Cometa"]
FLAVOURS = ["", " Fresa", " Nuez", " Canela", " Integral"]
SIZES = ["6p 240g", "480g", "2p 62 5g", "12p 1Kg", "8p 310g Prom", "250ml", "4p 105g MTA", "Surtido"]
BRANDS = ["BIM", "MLA", "TR", "LAR", "WON"]
STATES = ["MÉXICO, D.F.", "JALISCO", "NUEVO LEÓN", "PUEBLA", "YUCATÁN", "SONORA"]


class Market:
    """The depots, clients and products that combinations are drawn from."""

    def __init__(self, rng: np.random.Generator, series: int) -> None:
        clients, products = max(8, series // 30), int(np.clip(series // 2, 20, 1_800))
        self.depots = 1_100 + np.arange(int(np.clip(clients // 20, 2, 552)))
        self.client_id = np.cumsum(rng.integers(1, 9, clients))
        self.client_type = np.arange(clients) % len(CLIENT_TYPES)
        type_size = np.array(list(CLIENT_TYPES.values()))
        self.client_size = type_size[self.client_type] * rng.lognormal(0, 0.5, clients)
        self.depot = self.depots[np.arange(clients) * len(self.depots) // clients]
        self.channel = rng.choice([1, 2, 4, 7, 11], clients, p=[0.85, 0.04, 0.07, 0.02, 0.02])
        self.route = 1_000 + 10 * rng.integers(0, np.clip(clients // 30, 1, 300), clients)
        self.product_id = np.cumsum(rng.integers(1, 54, products))
        self.product_level = rng.lognormal(0.7, 0.7, products)
        self.price = np.round(2 + rng.lognormal(2.2, 0.6, products), 2)
        popularity = 1 / (np.arange(products) + 10) ** 1.3
        self.popularity = popularity / popularity.sum()

    def draw(self, rng: np.random.Generator, clients: np.ndarray, count: int) -> np.ndarray:
        """Distinct pairs of client and product, as rows, in random order."""
        products = len(self.product_id)
        codes = np.empty(0, np.int64)
        while len(codes) < count:
            product = rng.choice(products, count, p=self.popularity)
            codes = np.union1d(codes, rng.choice(clients, count) * products + product)
        return np.column_stack(np.divmod(rng.permutation(codes)[:count], products))

    def keys(self, pairs: np.ndarray) -> list[np.ndarray]:
        client, product = pairs.T
        route = self.route[client] + product % len(BRANDS) // 2  # Brands travel on different vans.
        ids = [self.client_id[client], self.product_id[product]]
        return [self.depot[client], self.channel[client], route, *ids]


def write(folder: Path, series: int, periods: int, seed: int = 0) -> None:
    rng = np.random.default_rng(seed)
    folder.mkdir(parents=True, exist_ok=True)
    market = Market(rng, series)
    _write_tables(folder, rng, market)
    weeks = range(FIRST_WEEK, FIRST_WEEK + periods)
    chunks = -(-series // CHUNK)
    next_id = 0
    with (
        TemporaryDirectory(dir=folder) as scratch,
        start_file(folder / "train.csv", f"{KEYS},{MEASURES}") as train,
        start_file(folder / "test.csv", f"id,{KEYS}") as test,
        start_file(folder / "sample_submission.csv", "id,Demanda_uni_equil") as submission,
    ):
        for chunk, clients in enumerate(np.array_split(np.arange(len(market.client_id)), chunks)):
            size = len(range(chunk, series, chunks))
            requested = max(4, round(size * 0.1325))
            known, new = np.split(market.draw(rng, clients, size + HORIZON * (requested // 4)), [size])
            known = known[np.lexsort(known.T[::-1])]
            regularity = rng.beta(0.43, 1, size).clip(1e-6)
            for week, columns in zip(weeks, _deliveries(rng, market, known, regularity, periods), strict=True):
                # train.csv is in order of weeks, and each chunk of clients has rows in every week.
                with Path(scratch, str(week)).open("ab") as part:
                    append_columns(part, [week, *columns])
            for week, unseen in enumerate(np.split(new, HORIZON), weeks.stop):
                seen = rng.choice(known, requested - len(unseen), False, regularity / regularity.sum())
                ids = next_id + np.arange(requested)
                append_columns(test, [ids, week, *market.keys(rng.permutation(np.vstack([seen, unseen])))])
                append_columns(submission, [ids, 7])
                next_id += requested
        for week in weeks:
            with Path(scratch, str(week)).open("rb") as rows:
                shutil.copyfileobj(rows, train)


def _deliveries(
    rng: np.random.Generator, market: Market, pairs: np.ndarray, regularity: np.ndarray, periods: int
) -> Iterator[list[np.ndarray]]:
    """Each week's columns. Every pair gets at least one delivery."""
    client, product = pairs.T
    level = market.client_size[client] * market.product_level[product] * rng.lognormal(0, 0.4, len(pairs))
    demand = Demand(rng, level)
    sure_period = rng.integers(0, periods, len(pairs))
    for period in range(periods):
        listed = (sure_period == period) | (rng.random(len(pairs)) < regularity)
        units, price = 1 + demand.step()[listed], market.price[product[listed]]
        returned = (rng.random(len(units)) < 0.035) * rng.integers(1, units + 2)
        sold = np.where((returned > 0) & (rng.random(len(units)) < 0.15), 0, units)
        amounts = [sold, np.round(sold * price, 2), returned, np.round(returned * price, 2)]
        yield [*market.keys(pairs[listed]), *amounts, np.maximum(sold - returned, 0)]


def _write_tables(folder: Path, rng: np.random.Generator, market: Market) -> None:
    write_rows(folder / "cliente_tabla.csv", "Cliente_ID,NombreCliente", _clients(rng, market))
    products = [(0, "SIN DESCRIPCION 0")]
    for position, number in enumerate(market.product_id):
        name = f"{rng.choice(GOODS)}{rng.choice(FLAVOURS)} {SIZES[position % len(SIZES)]}"
        products.append((number, f"{name} {BRANDS[position % len(BRANDS)]} {number}"))
    write_rows(folder / "producto_tabla.csv", "Producto_ID,NombreProducto", products)
    towns = (
        (depot, f"{2_000 + n // 2} AG. VILLA {n // 2 + 1}", STATES[n // 2 % len(STATES)])
        for n, depot in enumerate(market.depots)
    )
    write_rows(folder / "town_state.csv", "Agencia_ID,Town,State", towns)


def _clients(rng: np.random.Generator, market: Market) -> Iterator[tuple[int, str]]:
    types = list(CLIENT_TYPES)
    endings = rng.choice(CLIENT_NAMES, len(market.client_id))
    for position, number in enumerate(market.client_id):
        kind = types[market.client_type[position]]
        name = kind if kind == "NO IDENTIFICADO" else f"{kind} {endings[position]}"
        yield number, name
        if position % 200 == 1:  # Some ids come twice, spelt with other spacing.
            yield number, name.replace(" ", "  ", 1)
