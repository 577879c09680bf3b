"""Columns that are known ahead, in what-ifs, explanations, tables and the report, after a night's `predict`."""

import csv
import random
from datetime import date, timedelta

import pytest

from running import as_flags, train
from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.explaining.printout import summed_parts
from train.explaining.selection import Selection
from train.files import Dialect
from train.jobs.explain import run_explanation
from train.jobs.whatif import run_whatif

pytestmark = pytest.mark.slow

# "Forecast" is also a column of the published tables, and "groups" a family of features.
KNOWN = ["Discount <b>%", "Shelf", "groups", "Forecast"]
SHELVES = {"low": 0.7, "eye": 1, "<i>end": 1.5}
FIRST, CUTOFF = date(2024, 1, 1), date(2024, 7, 7)


def write_shop(folder):
    chance, sales, plans = random.Random(1), [], []
    for store, item, age in ((s, i, n) for s in "AB" for i in "xyz" for n in range(200)):
        day, is_promoted = FIRST + timedelta(age), chance.random() < 0.2
        discount, shelf, has_groups = chance.choice([0, 0.1, 30]), chance.choice(list(SHELVES)), chance.random() < 0.3
        is_open = not (store == "A" and day.weekday() == 6)
        mean = 20 * is_open * (1 + discount / 40) * SHELVES[shelf] * (1 + 0.4 * has_groups) * (1 + is_promoted)
        flags = ["yes" if flag else "no" for flag in (has_groups, is_open, is_promoted)]
        plans.append([day, store, item, discount, shelf, chance.choice(["sun", "rain"]), *flags])
        if day <= CUTOFF:
            sales.append([day, store, item, round(mean * chance.gauss(1, 0.05))])
    headings = ["Discount <b>%", "Shelf", "Forecast", "groups", "Trading", "promo"]
    for name, columns, rows in (("sales", ["units"], sales), ("plans", headings, plans)):
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([["date", "store", "item", *columns], *rows])


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    folder = tmp_path_factory.mktemp("known")
    write_shop(folder)
    flags = ["--sales", folder / "sales.csv", "--plans-file", folder / "plans.csv", "--series", "store,item"]
    flags += ["--known", ",".join(KNOWN), "--open", "Trading", "--promo", "promo", *as_flags(horizon=7, rounds=30)]
    train("run", *flags, "--cutoff", CUTOFF - timedelta(3), out=folder / "out")
    return train("predict", out=folder / "out")


def what_if(live, text):
    (path := live.out.parent / "plan.csv").write_text(text)
    run_whatif(Workspace.here(live.out), "plan", path, Dialect(), replace_promos=False)
    return live.published("scenarios").set_index(["store", "item", "horizon"]).sort_index()


@pytest.mark.parametrize(
    ("column", "less", "more"),
    [("Discount <b>%", 0, 30), ("Shelf", "low", "<i>end"), ("groups", "no", "yes"), ("promo", "no", "yes")],
)
def test_a_what_if_follows_numbers_text_and_yes_or_no(live, column, less, more):
    found = what_if(live, f"date,end,item,{column}\n2024-07-08,2024-07-13,x,{less}\n2024-07-08,2024-07-13,y,{more}\n")
    moved = found.groupby("item")["difference"].sum() / found.groupby("item")["baseline"].sum()
    assert moved["x"] < 0.01
    assert moved["y"] - moved["x"] > 0.15


def test_a_what_if_closes_and_opens(live):
    found = what_if(live, "date,store,trading\n2024-07-08,B,no\n2024-07-14,A,yes\n")
    assert found.loc[("B", "x", 1), "forecast"] == 0 < found.loc[("B", "x", 1), "baseline"]
    assert found.loc[("A", "x", 7), "baseline"] == 0 < found.loc[("A", "x", 7), "forecast"]


def test_the_plan_in_force_moves_nothing(live):
    found = what_if(live, (live.out.parent / "plans.csv").read_text())
    assert found["forecast"].tolist() == pytest.approx(found["baseline"].tolist(), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,Shelf\n2024-07-08,top\n", 'line 2: "Shelf" has never had this value.*"eye"'),
        ("date,Trading\n2024-07-08,2\n", "line 2: Trading must be yes, no or a share"),
        ("date,Shelf\n2024-07-08,low\n2024-07-08,eye\n", "line 3: an earlier row gives"),
        ("date,item\n2024-07-08,x\n", 'no column "promo" or "Trading" or'),
    ],
)
def test_a_faulty_what_if_is_refused(live, text, message):
    with pytest.raises(ShelfcastError, match=message):
        what_if(live, text)


def test_an_explanation_starts_from_the_baseline_and_names_each_column(live):
    _, table = run_explanation(Workspace.here(live.out), Selection({"store": "A"}, None, None, None))
    parts = table.to_pandas()
    assert {"Discount <b>%", "Shelf", "groups (known)", "Trading"} <= set(parts["part"])
    assert not {"known", "not on sale"} & set(parts["part"])
    each = parts.groupby(["item", "horizon"])
    assert each["contribution"].sum().tolist() == pytest.approx(each["forecast"].first().tolist(), abs=1e-6)
    bases = parts[parts["part"] == "base"]
    assert bases.filter(like="baseline_").prod(axis=1).tolist() == pytest.approx(list(bases["contribution"]), rel=1e-3)
    printed = [line.split()[0] for line in summed_parts(table).splitlines()[1:6]]
    assert printed == ["base", "level", "season", "weekday", "special-day"]


def test_the_tables_and_the_report_carry_them(live):
    rows = live.published("history_and_forecast")
    assert list(rows)[-5:] == ["Trading", "Discount <b>%", "Shelf", "groups", "Forecast_known"]
    assert set(rows["Discount <b>%"]) == {0, 0.1, 30}
    assert set(rows[rows["is_forecast"]]["Shelf"]) == set(SHELVES)
    page = (live.out / "report.html").read_text()
    assert "<option>Discount &lt;b&gt;%</option>" in page
    assert "<td>Baseline alone</td>" in page
    assert "<i>end" not in page
