"""What a forecast may see: demand and drivers up to its origin, and plans for any period."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from builds.in_process import as_frame, forecast_of, with_settings
from oracle.shop import EPOCH
from train.forecasting.forecaster import fit
from train.models.plain.recursive import rebuild
from train.scoring.backtest import backtest, fold_origins

M5_SALES = "sales_train_evaluation.csv"


def day(period):
    return str(EPOCH + timedelta(int(period)))


def scrambled(rows, later, *columns):
    assert later.any()
    for column in columns:
        rows.loc[later, column] = np.random.default_rng(1).integers(0, 40, later.sum()).astype(str)
    return rows


def change_favorita(build, origin, with_new_series):
    def sales(rows):
        later = rows.date > day(origin)
        unplanned = later & (rows.onpromotion == "False")
        last_day = rows[rows.date == rows.date.max()].assign(onpromotion="False")
        added = [last_day.assign(date=day(origin + 1))]
        if with_new_series:
            added.append(added[0].assign(item_nbr="1"))
        kept = scrambled(rows, later, "unit_sales")[~(unplanned & (rows.index % 3 == 0))]
        return pd.concat([kept, *added]).drop_duplicates(["date", "store_nbr", "item_nbr"])

    build.edit("train.csv", sales)
    build.edit("oil.csv", lambda rows: scrambled(rows, rows.date > day(origin), "dcoilwtico"))
    build.edit("transactions.csv", lambda rows: rows[rows.date <= day(origin)])


def m5_days(build, periods):
    calendar = pd.read_csv(build.data / "calendar.csv", index_col="date")
    return list(calendar.d[[day(period) for period in periods]])


def change_m5(build, origin, with_new_series):
    (first,) = m5_days(build, [origin + 1])
    build.edit(M5_SALES, lambda rows: scrambled(rows, rows.index >= 0, *rows.loc[:, first:]))


def change_bimbo(build, origin, with_new_series):
    """Which rows are listed is a plan."""
    columns = ("Demanda_uni_equil", "Dev_uni_proxima", "Venta_uni_hoy")
    build.edit("train.csv", lambda rows: scrambled(rows, rows.Semana.astype(int) > origin, *columns))


def change_dmc2020(build, origin, with_new_series):
    def lines(rows):
        later = rows.time >= day(origin + 1)
        rows = scrambled(rows, later, "salesPrice")
        if not with_new_series:
            # A fold takes later peaks for its promotion plan, and says so. Only prices and order counts change.
            return pd.concat([rows, rows[later].assign(order="0")])
        rows = scrambled(rows, later, "order")
        return pd.concat([rows[~later | (rows.index % 2 == 0)], rows[later].assign(itemID="9999")])

    build.edit("orders.csv", lines)


CHANGES = {"favorita": change_favorita, "m5": change_m5, "bimbo": change_bimbo, "dmc2020": change_dmc2020}


@pytest.fixture(
    params=["favorita", "bimbo", *(pytest.param(name, marks=pytest.mark.slow) for name in ("m5", "dmc2020"))]
)
def build(request):
    """The quick tests take one daily layout and the weekly one."""
    return request.getfixturevalue(f"{request.param}_build")


def every_strategy(marts):
    """Two horizons, the later in the recursion's second step."""
    horizons = [1, marts.settings.cycle + 1]
    no_orders = {"underage_cost": None, "overage_cost": None, "metric": "rmse"}
    strategies = {"strategies": ["direct", "pooled", "recursive"], "lean_on_baselines": False, "patience": 0}
    return with_settings(marts, horizons=horizons, **strategies, **no_orders)


def last_fold(build):
    with build.marts() as marts:
        return marts.settings.dataset, *fold_origins(marts, 1)


def test_demand_and_drivers_after_the_cutoff_change_nothing(build, tmp_path):
    (dataset, cutoff), copy, found = last_fold(build), build.copy_to(tmp_path), []
    for _ in ("as they were", "changed"):
        with copy.rebuilt(cutoff).marts() as marts:
            found.append(as_frame(marts, forecast_of(every_strategy(marts))))
        CHANGES[dataset](copy, cutoff, with_new_series=True)
    assert found[0].units.nunique() > 10
    pd.testing.assert_frame_equal(found[1].loc[found[0].index], found[0], check_exact=True)


def test_a_backtest_fold_sees_nothing_after_its_origin(build, tmp_path):
    (dataset, origin), copy, found, actuals = last_fold(build), build.copy_to(tmp_path), [], []
    CHANGES[dataset](copy, origin, with_new_series=False)
    for version in (build, copy.rebuilt()):
        with version.marts() as marts:
            (forecast,) = backtest(every_strategy(marts), [origin])
            found.append(as_frame(marts, forecast))
            actuals.append(forecast.rows.actual)
    assert dataset == "dmc2020" or not np.array_equal(*actuals)
    pd.testing.assert_frame_equal(*found, check_exact=True)


@pytest.mark.slow
def test_a_planned_promotion_lifts_its_day_late_in_the_horizon(favorita_build, tmp_path):
    copy, horizon, found = favorita_build.copy_to(tmp_path), 15, {}
    with copy.marts() as marts:
        # Only some twenty rows of each horizon are on promotion.
        trees = {"feature_fraction": 1.0, "min_data_in_leaf": 10}
        changes = {"horizons": [horizon - 3, horizon], "rounds": 60, "lightgbm": trees}
        settings, cutoff = every_strategy(marts).settings.changed(**changes).resolved, marts.warehouse.cutoff
        forecaster, _ = fit(with_settings(marts, **settings), cutoff)
    for flag in ("False", "True"):
        copy.edit(
            "test.csv",
            lambda rows, flag=flag: rows.assign(
                onpromotion=rows.onpromotion.mask(rows.date == day(cutoff + horizon), flag)
            ),
        )
        with copy.rebuilt().marts() as marts:
            found[flag] = as_frame(marts, forecaster.forecast(with_settings(marts, **settings), cutoff))
    lift = (found["True"].groupby(level=1).sum() / found["False"].groupby(level=1).sum())[
        ["units", *forecaster.strategies]
    ]
    assert (lift.loc[horizon] > lift.loc[horizon - 3]).all(), lift
    assert lift.units[horizon] > 1.1


def feed_favorita(build, forecasts, origin):
    keys = forecasts.key.str.split(" | ", regex=False, expand=True)
    fed = pd.DataFrame({"date": forecasts.period.map(day), "store_nbr": keys[0], "item_nbr": keys[1]})

    def sales(rows):
        replaced = rows.date.isin(fed.date)
        flagged = fed.merge(rows[replaced], how="left").assign(unit_sales=forecasts.units)
        return pd.concat([rows[~replaced], flagged])

    build.edit("train.csv", sales)
    for name in ("oil.csv", "transactions.csv"):
        build.edit(name, lambda rows: rows[rows.date <= day(origin)])


def feed_m5(build, forecasts, origin):
    wide = forecasts.pivot(index="key", columns="period", values="units")

    def sales(rows):
        units = wide.reindex(rows.item_id + " | " + rows.store_id).fillna(0)
        rows[m5_days(build, wide.columns)] = units.to_numpy().astype(str)
        return rows

    build.edit(M5_SALES, sales)


@pytest.mark.parametrize(("dataset", "feed"), [("favorita", feed_favorita), ("m5", feed_m5)])
def test_recursion_builds_the_features_of_history_plus_forecasts(dataset, feed, request, tmp_path):
    build, step = request.getfixturevalue(f"{dataset}_build"), 14
    (_, origin), copy = last_fold(build), build.copy_to(tmp_path)
    with build.marts() as marts:
        # Attributes stay as they were at the cutoff.
        names = [f.name for f in marts.features if f.in_recursion and f.family != "attributes"]
        pull = f"select is_open, {', '.join(names)} from {{}} where origin = {origin + step} and horizon <= 7"
        pull += " order by series_id, horizon"
        forecasts = marts.warehouse.table(f"""
            select series_id, series_key as key, period, level::double + horizon / 8 as units
            from feature_rows join series using (series_id) where origin = {origin} and horizon <= {step} and is_open
        """)
        mart = rebuild(marts.warehouse, origin, step, forecasts.drop(["key"]))
        recursive = marts.warehouse.table(pull.format(mart)).to_pandas()
    feed(copy, forecasts.to_pandas(), origin)
    with copy.rebuilt(origin + step).marts() as marts:
        real = marts.warehouse.table(pull.format("feature_rows")).to_pandas()
    assert len(real) > 100
    pd.testing.assert_frame_equal(recursive, real, rtol=1e-4, atol=1e-6)
