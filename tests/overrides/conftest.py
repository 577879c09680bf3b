"""Two small shops with overrides, one by the day and one by the week, and a quick way to try other rows on them."""

from contextlib import contextmanager
from datetime import date, timedelta

import numpy as np
import pytest

from importing import days, table
from running import as_flags, train
from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.forecasting.overrides import overridden
from train.forecasting.saved import load_forecaster
from train.intake import import_sources
from train.models.marts import Marts
from train.store.runs import live_run

HEADER = "store,item,category,size,maker,date,end,units,factor,reason"
RATES = {"cola": 40, "juice": 20, "007": 10, "rare": 0.05}
ITEMS = "item,category,size,maker\ncola,drinks,1.5,\njuice,drinks,1,Acme\n007,films,,\nrare,films,,\nnew,films,,\n"
CUTOFF = date(2024, 6, 30)


def day(ahead):
    return CUTOFF + timedelta(ahead)


def row(first, last=None, **cells):
    """A line of the file, with its dates as days after the cutoff."""
    cells |= {"date": day(first), "end": "" if last is None else day(last)}
    return [cells.get(name, "") for name in HEADER.split(",")]


def sales_until(last_day, has_deals=False):
    def deal(when):
        return int(has_deals and when.isocalendar().week % 4 == 0)

    random = np.random.default_rng(0)
    rows = [
        (
            when,
            store,
            item,
            random.poisson(rate * (3 if item == "cola" and when > CUTOFF else 1)) * (1 + deal(when)),
            deal(when),
        )
        for when in days(400, day(-279))
        for store in ("north", "south")
        for item, rate in RATES.items()
    ]
    return table(
        "date,store,item,units,deal", [(day(-279), "north", "new", 0, 0), *(r for r in rows if r[0] <= last_day)]
    )


def run_on(folder, rows, **settings):
    files = {
        "sales": sales_until(CUTOFF, "promo" in settings),
        "attributes-file": ITEMS,
        "overrides-file": table(HEADER, rows),
    }
    flags = ["--series", "store,item", "--attributes", "category,size", "--supplier", "maker"]
    flags += [*as_flags(**{"rounds": 10} | settings)]
    for name, content in files.items():
        (folder / f"{name}.csv").write_text(content)
        flags += [f"--{name}", folder / f"{name}.csv"]
    return train("run", *flags, out=folder / "out")


@pytest.fixture(scope="session")
def daily(tmp_path_factory):
    rows = [
        row(1, 7, item="cola", factor=3, reason="<b>Heat</b> wave"),
        row(1, 7, store="north", item="juice", units=700, reason="School fair"),
        row(1, 14, store="south", item="juice", units=0),
        row(2, 5, store="north", item="rare", units=100),
        row(-400, item="gone", factor=2),
        row(100, item="007", factor=2),
    ]
    return run_on(
        tmp_path_factory.mktemp("daily"),
        rows,
        horizon=14,
        service_level=0.9,
        lead_time=0,
        cover=7,
        features=["rolling"],
    )


@pytest.fixture(scope="session")
def weekly(tmp_path_factory):
    """Plain boosting on a log scale, with orders from a model of their own."""
    rows = [row(1, 14, store="north", item="cola", factor=2), row(1, 28, store="south", item="cola", units=0)]
    settings = {
        "metric": "rmsle",
        "objective": "l2",
        "promo": "deal",
        "planned": ["promo"],
        "rounds": 60,
        "service_level": 0.9,
        "order_model": {"objective": "quantile"},
    }
    return run_on(tmp_path_factory.mktemp("weekly"), rows, grain="week", horizon=4, **settings)


class Trial:
    """Imports other rows, runs the compiled SQL of the overrides on them, and applies them to the run's forecast."""

    def __init__(self, run, marts):
        self.marts, self.warehouse, self.folder = marts, marts.warehouse, run.out
        self.forecaster = load_forecaster(live_run(Workspace.here(run.out)).models)
        self.model = self.forecaster.forecast(marts, self.warehouse.cutoff)
        keys = dict(self.warehouse.rows("select series_id, series_key from series"))
        self.keys = np.array([keys[number] for number in self.model.rows.series_id])

    def faults(self, *rows):
        (self.folder / "tried.csv").write_text(table(HEADER, rows))
        imported, tried = self.warehouse.settings.resolved["import_dir"], self.folder / "tried"
        import_sources({"series": ["store", "item"], "overrides_file": self.folder / "tried.csv"}, tried)
        for name, model in self.warehouse.models.items():
            if model.layer == "overrides" or name == "stg_sales__overrides":
                sql = model.compiled_sql.replace(imported, str(tried))
                self.warehouse.connection.execute(f"create or replace {model.materialized} {model.relation} as {sql}")
        return [message for (message,) in self.warehouse.rows("select message from override_faults")]

    def apply(self, *rows):
        assert self.faults(*rows) == []
        self.result = overridden(self.marts, self.forecaster.distribution, self.model)

    def before(self, name):
        """The models' forecasts of the series whose key holds this text, by series and horizon."""
        return self.of(name, self.model.units)

    def after(self, name):
        return self.of(name, self.result.final.units)

    def of(self, name, values):
        return values[np.char.find(self.keys, name) >= 0].reshape(-1, self.model.rows.horizon.max())


@contextmanager
def trial_on(run, folder):
    run = run.copy_to(folder)
    with open_warehouse(Workspace.here(run.out)) as warehouse:
        yield Trial(run, Marts.of(warehouse))


@pytest.fixture(scope="module")
def by_day(daily, tmp_path_factory):
    with trial_on(daily, tmp_path_factory.mktemp("by_day")) as trial:
        yield trial


@pytest.fixture(scope="module")
def by_week(weekly, tmp_path_factory):
    with trial_on(weekly, tmp_path_factory.mktemp("by_week")) as trial:
        yield trial
