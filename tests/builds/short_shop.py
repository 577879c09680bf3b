"""A hundred items over half a year, whose plans are patchy, and one run on them with default settings.

Slow sellers show a promotion only on the days that they sold, and it does nothing for them. Priced items sell twice
as much at half the price, and their prices end on such a day. The temperatures end on the same day.
"""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from running import as_flags, train

CUTOFF, HORIZON = date(2025, 6, 29), 14
PLANS_END = CUTOFF + timedelta(3)
SLOW, PRICED, CONSTANT = [f"slow {n}" for n in range(70)], [f"priced {n}" for n in range(29)], "constant"
SLOW_MEAN, PRICED_MEAN, CONSTANT_UNITS = 0.3, 40, 5


def write(folder):
    """Returns the settings that read the files."""
    random, items = np.random.default_rng(17), [*SLOW, *PRICED, CONSTANT]
    days = pd.date_range(end=CUTOFF + timedelta(HORIZON), periods=182 + HORIZON).date
    rows = pd.MultiIndex.from_product([items, days], names=["item", "date"]).to_frame(index=False)
    is_slow, is_priced = rows["item"].isin(SLOW), rows["item"].isin(PRICED)
    rows["promo"] = (is_slow & (random.random(len(rows)) < 0.2)).astype(int)
    is_cut = (random.random(len(rows)) < 0.15) & (rows.date <= CUTOFF) | (rows.date == PLANS_END)
    rows["price"] = pd.Series(np.where(is_cut, 2.0, 4.0)).where(is_priced & (rows.date <= PLANS_END))
    rows["temperature"] = rows.date.map({day: 10 + n % 5 for n, day in enumerate(days) if day <= PLANS_END})
    units = random.poisson(np.where(is_slow, SLOW_MEAN, PRICED_MEAN * (1 + is_cut)))
    rows["units"] = np.where(rows["item"] == CONSTANT, CONSTANT_UNITS, units)

    folder.mkdir(exist_ok=True)
    tables = {
        "sales": rows[(rows.date <= CUTOFF) & (rows.units > 0)][["date", "item", "units", "promo"]],
        "plans_file": rows.assign(promo=rows.promo.where(rows.date > CUTOFF)).drop(columns="units"),
        "attributes_file": pd.DataFrame({"item": items, "kind": [item.split()[0] for item in items]}),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    columns = {"series": ["item"], "promo": "promo", "price": "price", "known": ["temperature"]}
    return {"dataset": "sales", "horizon": HORIZON, **{name: str(folder / f"{name}.csv") for name in tables}, **columns}


@pytest.fixture(scope="session")
def short_shop(tmp_path_factory):
    folder = tmp_path_factory.mktemp("short")
    return train("run", *as_flags(**write(folder / "data")), out=folder / "out")
