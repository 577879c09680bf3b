"""Scores published forecasts against demand that the run did not see, without any of Shelfcast's own code."""

from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

Scores = dict[str, float]


def interval_scores(rows: pd.DataFrame) -> Scores:
    errors = {level: rows.actual - rows[f"p{level * 100:.0f}"] for level in (0.1, 0.5, 0.9)}
    inside = (errors[0.1] >= 0) & (errors[0.9] <= 0)
    near, slow = rows.horizon <= 7, rows.forecast < 1
    slices = {"": slice(None), "_week_1": near, "_later": ~near, "_slow": slow, "_fast": ~slow}
    return {
        "pinball": float(np.mean([np.maximum(level * e, (level - 1) * e) for level, e in errors.items()])),
        **{f"coverage{name}": float(inside[chosen].mean()) for name, chosen in slices.items()},
    }


def favorita(data: Path, published: Path) -> Scores:
    rows = duckdb.sql(f"""
        select forecasts.*, greatest(unit_sales, 0) as actual, 1 + perishable / 4 as weight
        from '{published}/forecasts.parquet' as forecasts
        join '{data}/items.csv' using (item_nbr)
        left join (select *, date as target_period from '{data}/train.csv') using (store_nbr, item_nbr, target_period)
    """).df()
    squared = (np.log1p(rows.forecast) - np.log1p(rows.actual)) ** 2
    return {"nwrmsle": float(np.sqrt(np.average(squared, weights=rows.weight))), **interval_scores(rows)}


def bimbo(data: Path, published: Path) -> Scores:
    forecasts = pd.read_parquet(published / "forecasts.parquet").rename(columns={"target_period": "Semana"})
    sales = pd.read_csv(data / "train.csv")
    rows = sales[sales.Semana > forecasts.origin.max()].merge(forecasts, how="left")
    squared = (np.log1p(rows.forecast) - np.log1p(rows.Demanda_uni_equil)) ** 2
    return {"rmsle": float(np.sqrt(squared.mean(skipna=False)))}


def dmc2020(data: Path, published: Path) -> Scores:
    rows = pd.read_csv(data / "answers" / "demand_odd_items.csv", sep="|")
    rows = rows.merge(pd.read_csv(data / "infos.csv", sep="|")).merge(pd.read_parquet(published / "orders.parquet"))
    sold = np.minimum(rows.demand, rows.order_quantity)
    return {"profit": float((rows.simulationPrice * (sold - 0.6 * (rows.order_quantity - sold))).sum())}


def m5(data: Path, published: Path) -> Scores:
    """WRMSSE of one store, whose 12 levels are 4 taken three times each."""
    sales = pd.read_csv(data / "sales_train_evaluation.csv").set_index("item_id")
    answers = pd.read_csv(data / "answers" / "sales_test_evaluation.csv").set_index("item_id")
    days = pd.concat([table.filter(regex=r"^d_\d+$") for table in (sales, answers)], axis=1).astype(float)
    rows = pd.read_parquet(published / "forecasts.parquet")
    known_days = int((pd.read_csv(data / "calendar.csv").date <= str(rows.origin.max())[:10]).sum())
    history = days.iloc[:, :known_days]
    actual = days.iloc[:, known_days : known_days + 28].set_axis(range(1, 29), axis=1)
    rows = rows.join(actual.stack().rename("actual"), on=["item_id", "horizon"])
    error = rows.pivot(index="item_id", columns="horizon", values="forecast") - actual

    weeks = pd.read_csv(data / "calendar.csv").set_index("d").wm_yr_wk[history.columns[-28:]]
    prices = pd.read_csv(data / "sell_prices.csv").pivot(index="item_id", columns="wm_yr_wk", values="sell_price")
    value = (history.iloc[:, -28:] * prices.loc[sales.index, weeks].to_numpy()).sum(axis=1)

    def wrmsse(members: pd.Series) -> float:
        past = history.groupby(members).sum()
        scale = (past.where(past.cumsum(axis=1) > 0).diff(axis=1) ** 2).mean(axis=1)
        rmsse = np.sqrt((error.groupby(members).sum() ** 2).mean(axis=1) / scale)
        return float((rmsse * value.groupby(members).sum()).sum() / value.sum())

    levels = [wrmsse(members) for members in (sales.store_id, sales.cat_id, sales.dept_id, sales.index.to_series())]
    return {"wrmsse": float(np.mean(levels)), "item_level": levels[-1], **interval_scores(rows)}
