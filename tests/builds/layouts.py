"""One build of each layout for plain boosting, with every family that its data allows.

Windows that are no whole weeks are on purpose.
"""

import numpy as np
import pandas as pd
import pytest

from benchmarks.generate import bimbo, dmc2020, favorita, m5
from builds.in_process import Build, edit_file
from running import ROOT, dbt_build, train

EVERYTHING = {
    "features": sorted(
        path.stem.removeprefix("features_") for path in (ROOT / "dbt_project/models/features").glob("features_*.sql")
    ),
    "group_stats": ["mean", "trend", "promo", "zero_share", "recency", "frequency", "drivers", "price"],
    "calendar_parts": ["weekday", "day", "week", "month", "year", "day_of_year", "payday", "since_payday"],
    "backtest_folds": 1,
    "strategies": ["pooled"],
    "rounds": 12,
    "cap_outliers": False,
}


def built(folder, **settings):
    dbt_build(folder / "out", data_dir=folder / "data", **EVERYTHING | settings)
    return Build(folder / "data", folder / "out")


@pytest.fixture(scope="session")
def favorita_build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("favorita")
    favorita.write(folder / "data", series=30, periods=130)

    def thinned(sales):
        kind = (sales.item_nbr.astype(int) + sales.store_nbr.astype(int)) % 4
        is_rare = (kind == 0) & (np.random.default_rng(0).random(len(sales)) < 0.85)
        return sales[~is_rare & ~((kind == 1) & sales.date.between("2017-06-01", "2017-07-20"))]

    edit_file(folder / "data" / "train.csv", thinned)
    windows = {"lags": [1, 2, 9], "group_windows": [3, 30], "promo_windows": [10, 60], "spread_windows": [10]}
    method = {"objective": "l2", "two_stage": True, "relative_features": False, "memory": 140, "patience": 30}
    method |= {"quick_above": 5000, "lightgbm": {"learning_rate": 0.05, "bagging_fraction": 0.5, "bagging_freq": 1}}
    return built(folder, dataset="favorita", target_lags=[3, 10], shape_window=20, max_categories=8, **windows | method)


@pytest.fixture(scope="session")
def m5_build(tmp_path_factory):
    """Over a year of history. The first item has never sold, and goes on sale within the horizon."""
    folder = tmp_path_factory.mktemp("m5")
    m5.write(folder / "data", series=16, periods=430)
    weeks = pd.read_csv(folder / "data" / "calendar.csv", dtype=str).wm_yr_wk

    def never_sold(sales):
        sales.loc[sales.item_id == "FOODS_1_001", "d_1":] = "0"
        return sales

    edit_file(folder / "data" / "sales_train_evaluation.csv", never_sold)
    edit_file(
        folder / "data" / "sell_prices.csv",
        lambda prices: prices[(prices.item_id != "FOODS_1_001") | (prices.wm_yr_wk >= weeks[441])],
    )
    shape = {"target_lags": [7], "memory": 60, "max_origins": 12, "groups": [["store_id"], ["cat_id"]]}
    return built(folder, dataset="m5", objective="tweedie", **shape)


@pytest.fixture(scope="session")
def bimbo_build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bimbo")
    bimbo.write(folder / "data", series=400, periods=12)
    edit_file(
        folder / "data" / "cliente_tabla.csv",
        lambda clients: pd.concat(
            [clients, clients.assign(NombreCliente=clients.NombreCliente.str.replace(" ", "  "))]
        ),
    )
    edit_file(
        folder / "data" / "train.csv",
        lambda sales: sales.assign(Demanda_uni_equil=sales.Demanda_uni_equil.where(sales.index % 4 > 0, "0")),
    )
    windows = {"target_lags": [1, 3], "shape_window": 6, "group_windows": [2, 8], "mean_windows": [2, 8], "memory": 8}
    return built(folder, dataset="bimbo", objective="l2", anchor=False, relative_features=False, **windows)


@pytest.fixture(scope="session")
def dmc2020_build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dmc2020")
    dmc2020.write(folder / "data", series=40, periods=120)
    return built(folder, dataset="dmc2020", objective="tweedie", anchor=False, relative_features=False, memory=182)


@pytest.fixture(scope="session")
def favorita_run(favorita_build, tmp_path_factory):
    """Published by a bare `python -m train`."""
    return train(out=favorita_build.copy_to(tmp_path_factory.mktemp("published")).out)


@pytest.fixture(params=["favorita", "m5", "bimbo", "dmc2020"])
def build(request):
    return request.getfixturevalue(f"{request.param}_build")
