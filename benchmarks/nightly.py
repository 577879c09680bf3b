"""What a user does each night: the default method on years of real sales, from one CSV of the rows that sold."""

import json
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path

import duckdb

from benchmarks.ageing import rmse
from benchmarks.bench import PEERS, ROOT, Bench, Results
from benchmarks.measure import Measurement, measure

HORIZON, DAYS, OLDEST_MODELS = 28, 1100, 6
# The M5 store's sales end on this day, and the oldest models' horizon must fit before it.
TRAINED_ON = date(2016, 5, 22) - timedelta(HORIZON + OLDEST_MODELS)
FLAGS = ["--series", "store,item", "--horizon", str(HORIZON)]


class Shop:
    """The M5 store, copied to several stores."""

    def __init__(self, bench: Bench, stores: int, days: int = DAYS) -> None:
        self.bench, self.file = bench, bench.data / "sales.csv"
        self.sold = bench.data / f"sold-{stores}x{days}.parquet"
        source = bench.extract("m5")
        if not self.sold.is_file():
            duckdb.sql(f"""
                with wide as (select item_id, columns('^d_') from '{source}/sales_train_evaluation.csv')
                select date, 'S' || copy as store, item_id as item, units
                from (unpivot wide on columns('^d_') into name d value units)
                join '{source}/calendar.csv' using (d), range({stores}) as copies (copy)
                where units > 0 and date > '{TRAINED_ON - timedelta(days)}'
                order by all
            """).to_parquet(str(self.sold))

    def export(self, days_later: int) -> Path:
        """Writes the whole file again, as a shop's system would."""
        duckdb.sql(f"from '{self.sold}' where date <= '{TRAINED_ON + timedelta(days_later)}'").to_csv(str(self.file))
        return self.file

    def run(self, days_later: int = 0, code: Path = ROOT) -> tuple[Measurement, float]:
        return self.bench.train("run", "--sales", str(self.export(days_later)), *FLAGS, code=code), self.error()

    def predict(self, days_later: int, code: Path = ROOT) -> tuple[Measurement, float]:
        self.export(days_later)
        return self.bench.train("predict", code=code), self.error()

    def error(self) -> float:
        return rmse(self.bench.out, f"select store, item, date as target_period, units from '{self.sold}'")

    def mlforecast(self, days: int) -> tuple[Measurement, float]:
        """It scores itself, so its file holds the horizon too."""
        columns = ["--date", "date", "--target", "units", *FLAGS]
        method = ["--cutoffs", str(TRAINED_ON), "--trees", "100", "--days", str(days)]
        done = measure([*PEERS, "benchmarks.peers.mlforecast_sales", self.export(HORIZON), *columns, *method], ROOT)
        return done, json.loads(done.stdout)["rmse"]


def beside_peers(stores: int) -> Callable[[Bench], Results]:
    def case(bench: Bench) -> Results:
        shop = Shop(bench, stores)
        for version, code in bench.versions():
            yield f"{version}, run", *shop.run(code=code)
            yield f"{version}, predict", *shop.predict(1, code)
        yield "mlforecast, two years", *shop.mlforecast(730)

    return case


def ageing(stores: int) -> Callable[[Bench], Results]:
    def case(bench: Bench) -> Results:
        shop = Shop(bench, stores)
        yield "run", *shop.run()
        yield "predict, six days on", *shop.predict(OLDEST_MODELS)
        yield "run, six days on", *shop.run(OLDEST_MODELS)

    return case


def scaling(bench: Bench) -> Results:
    """The store has 1,900 days, so that is the longest history."""
    for stores, days in ((1, 190), (10, 190), (1, 1900)):
        bench.clear()
        yield f"{stores} stores x {days} days", *Shop(bench, stores, days).run()
