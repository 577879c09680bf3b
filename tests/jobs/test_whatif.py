from datetime import timedelta

import numpy as np
import pytest

from builds import shop
from builds.in_process import Build, as_frame
from builds.shop import as_json, published_files, whole_run
from running import train
from train.build.warehouse import open_warehouse
from train.build.workspace import Workspace
from train.errors import ShelfcastError
from train.files import Dialect
from train.forecasting.saved import load_forecaster
from train.intake.scenario import read_scenario
from train.jobs.history import drop_scenario
from train.jobs.whatif import run_whatif
from train.store.runs import live_run

KEYS = ["store", "item", "horizon"]


def day(horizon):
    return shop.TRAINED_UNTIL + timedelta(horizon)


def scenario(finished, name, text, replace_promos=False):
    path = finished.out / f"{name}.csv"
    path.write_text(text)
    run_whatif(Workspace.here(finished.out), name, path, Dialect(), replace_promos)
    return finished.published("scenarios").query("scenario == @name").sort_values(KEYS).reset_index(drop=True)


def test_a_scenario_is_published_beside_the_live_forecast(trained, tmp_path):
    live, before, plans = whole_run(trained.out), published_files(trained.out), trained.query("from plans order by all")
    (tmp_path / "sale.csv").write_text(f"Date;End;Item;Promo\n{day(1):%d.%m.%Y};{day(10):%d.%m.%Y};cheese;yes\n")
    result = as_json("whatif", tmp_path / "sale.csv", out=trained.out)

    rows = trained.published("scenarios").sort_values(KEYS)
    assert set(zip(rows.scenario, rows.baseline_run_id, strict=True)) == {("sale", live)}
    np.testing.assert_allclose(rows.baseline, trained.published("forecasts").sort_values(KEYS).forecast)
    np.testing.assert_allclose(rows.difference, rows.forecast - rows.baseline)
    assert result["difference"] == pytest.approx(rows.difference.sum())
    cheese = rows[rows["item"] == "cheese"]
    assert cheese.forecast.sum() > 1.5 * cheese.baseline.sum()

    assert whole_run(trained.out) == live
    assert published_files(trained.out)["forecasts.parquet"] == before["forecasts.parquet"]
    assert trained.query("from plans order by all").equals(plans)


def test_a_scenario_equals_a_build_on_its_plan(first_run, trained, tmp_path):
    sales, plans = shop.generate()
    changed = plans.date.isin([day(2), day(9)]) & (plans["item"] == "eggs")
    plans.loc[changed, "promo"] = 1 - plans.promo
    plans.loc[changed, "price"] = 3 - plans.price
    rows = scenario(trained, "eggs", plans[changed].to_csv(index=False))
    assert rows.query("item == 'eggs' and horizon in (2, 9)").difference.ne(0).all()

    shop.export(tmp_path, sales[sales.date <= shop.TRAINED_UNTIL], plans)
    files = {"sales": str(tmp_path / "sales"), "plans_file": str(tmp_path / "plans.csv")}
    forecaster = load_forecaster(live_run(Workspace.here(first_run.out)).models)
    with Build.of(first_run).copy_to(tmp_path / "twin").reimported(**files).marts() as marts:
        expected = as_frame(marts, forecaster.forecast(marts, marts.warehouse.cutoff))
    np.testing.assert_allclose(rows.forecast, expected.sort_index().units, rtol=1e-6)


def test_scenarios_stand_side_by_side_until_replaced_or_dropped(trained):
    same = scenario(trained, "a", shop.generate()[1].to_csv(index=False))
    assert same.difference.eq(0).all()
    assert scenario(trained, "b", f"date,promo\n{day(1)},no\n", replace_promos=True).difference.sum() < 0
    assert scenario(trained, "a", f"date,end,price\n{day(1)},{day(7)},1\n").difference.sum() > 0
    assert trained.published("scenarios").scenario.value_counts().to_dict() == {"a": len(same), "b": len(same)}

    train("whatif", "--drop", "a", out=trained.out)
    assert set(trained.published("scenarios").scenario) == {"b"}
    with pytest.raises(ShelfcastError, match="The scenarios are: b"):
        drop_scenario(Workspace.here(trained.out), "a")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"date,item,promo\n{day(1)},eggs,1\n{day(2)},egg,1\n", "line 3: no series has this item"),
        (f"date,item,promo\n{day(1)},eggs,1\n{day(2)},,1\n", "line 3: no series has this item"),
        (f"date,itme,promo\n{day(1)},eggs,1\n", 'unknown column "itme"'),
        (f"date,item\n{day(1)},eggs\n", 'no column "promo" or "price"'),
        (f"date,promo\n{day(0)},1\n{day(11)},1\n", "no row falls in the horizon"),
        (f"date,end,promo\n{day(3)},{day(2)},1\n", "line 2: the plan ends before it starts"),
        (f"date,end,promo\n{day(1)},{day(3)},1\n{day(2)},,0\n", "line 3: an earlier row"),
        (f"date,promo\n{day(1)},20\n", "line 2: promo must be"),
        (f"date,price\n{day(1)},0\n", "line 2: price must be above zero"),
    ],
)
def test_a_faulty_plan_is_refused_with_its_line(first_run, tmp_path, text, message):
    (tmp_path / "plan.csv").write_text(text)
    with open_warehouse(Workspace.here(first_run.out)) as warehouse, pytest.raises(ShelfcastError, match=message):
        read_scenario(warehouse, tmp_path / "plan.csv", Dialect())
