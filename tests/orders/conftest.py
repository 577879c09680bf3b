from datetime import date, timedelta

import numpy as np
import pytest

from importing import table
from running import as_flags, train

WEEKS = [date(2023, 1, 2) + timedelta(weeks=n) for n in range(64)]
FORMULA = "=1+1<b>"
# Item, stock, lead time and pack. Each sells about 40 a week.
NAMED = [("empty", 0, 2, 1), ("heaped", 900, 2, 1), ("due", 0, 2, 1), ("boxed", 0, 1, 25), (FORMULA, 0, 0, "")]


@pytest.fixture(scope="package")
def source(tmp_path_factory):
    """The flags for a weekly shop of 120 items. Its demand is known up to the 60th week."""
    folder, random = tmp_path_factory.mktemp("shop"), np.random.default_rng(0)
    items = [(*item, 40) for item in NAMED]
    for n, mean in enumerate(random.integers(15, 120, 115)):
        items.append((f"item {n}", random.integers(5 * mean), 1 + n % 2, 1, mean))
    sales = [(week, item, random.poisson(mean)) for item, *_, mean in items for week in WEEKS[:60]]
    due = [("due", WEEKS[60], 100), ("due", WEEKS[60] + timedelta(3), 100), ("empty", WEEKS[0], 0)]
    files = {
        "sales": table("date,item,units", sales),
        "attributes-file": table("item,on hand,Weeks to deliver,pack", [item[:4] for item in items]),
        "incoming-file": table("item,date,units", due),
    }
    flags = ["--series", "item", "--horizon", 3, "--stock", "on hand", "--last-period", "complete"]
    for name, content in files.items():
        (folder / f"{name}.csv").write_text(content)
        flags += [f"--{name}", folder / f"{name}.csv"]
    return flags + as_flags(lead_time="Weeks to deliver", pack_size="pack", cover=1, rounds=20, features=["rolling"])


@pytest.fixture(scope="package")
def ordered(source, tmp_path_factory):
    return train("run", *source, *as_flags(underage_cost=1, holding_cost=0.2), out=tmp_path_factory.mktemp("run"))
