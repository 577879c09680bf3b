"""`predict` takes seasons, steps and growth from the training run for as long as they hold."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from builds import long_shop as shop
from builds.in_process import Build
from running import train

pytestmark = pytest.mark.slow

BASELINE = """
    select series_key, horizon, season, growth, baseline from baseline join series using (series_id)
    where origin = (select cutoff from timeline) order by all
"""


def read(build, sql):
    with build.marts() as marts:
        return marts.warehouse.table(sql).to_pandas()


def is_reused(build):
    reused, computed = (len(read(build, f"from {name}")) > 0 for name in ("reused_series", "own_seasons"))
    assert reused != computed
    return reused


def moved_on(run, folder, days):
    build = Build.of(run).copy_to(folder)
    return build.rebuilt(int(read(build, "from timeline").cutoff[0]) + days)


@pytest.fixture(scope="module")
def same_night(long_shop, tmp_path_factory):
    return train("predict", "--cutoff", shop.CUTOFF, out=long_shop.copy_to(tmp_path_factory.mktemp("night")).out)


def test_unchanged_input_gives_the_forecasts_of_the_run_and_they_can_be_explained(long_shop, same_night, tmp_path):
    assert is_reused(Build.of(same_night)) and not is_reused(Build.of(long_shop))
    found, expected = (run.published("forecasts").sort_values(["item", "horizon"]) for run in (same_night, long_shop))
    np.testing.assert_allclose(found[["forecast", "p10", "p90"]], expected[["forecast", "p10", "p90"]], rtol=1e-5)

    copy = same_night.copy_to(tmp_path / "out")
    assert "again" not in train("explain", "--top", 2, out=copy.out).stderr
    (tmp_path / "plan.csv").write_text(f"date,item,promo\n{shop.CUTOFF + timedelta(2)},plain 1,0\n")
    train("whatif", tmp_path / "plan.csv", out=copy.out)
    assert copy.published("scenarios").difference.abs().max() < 1e-2


@pytest.mark.parametrize(("days", "reuses", "tolerance"), [(6, True, 0.03), (7, False, 1e-5)])
def test_later_nights_are_close_to_a_full_build(long_shop, same_night, tmp_path, days, reuses, tolerance):
    night, full = moved_on(same_night, tmp_path / "night", days), moved_on(long_shop, tmp_path / "full", days)
    assert is_reused(night) == reuses
    found, expected = (read(build, BASELINE).query("series_key in @shop.PLAIN") for build in (night, full))
    assert (expected.season - 1).abs().max() > 0.1
    pd.testing.assert_frame_equal(found, expected, rtol=tolerance)


@pytest.mark.parametrize(("days_sold", "reuses"), [(3, True), (800, False)])
def test_a_new_series_follows_the_shop_unless_it_brings_years_of_sales(same_night, tmp_path, days_sold, reuses):
    sales = shop.generate()
    new = sales[(sales["item"] == "plain 1") & (sales.date > shop.CUTOFF - timedelta(days_sold))].assign(item="acorns")
    files = shop.write(tmp_path / "files", pd.concat([sales, new]))
    night = Build.of(same_night).copy_to(tmp_path).reimported(sales=files["sales"])
    assert is_reused(night) == reuses
    before, after = (
        read(build, BASELINE).pivot(index="horizon", columns="series_key", values="season")
        for build in (Build.of(same_night), night)
    )
    assert np.ptp(after.acorns) > 0.05
    np.testing.assert_allclose(after.acorns, before[list(shop.PLAIN)].mean(axis=1), atol=0.04)
    if reuses:
        pd.testing.assert_frame_equal(after.drop(columns="acorns"), before)


@pytest.mark.parametrize(("days_ahead", "reuses"), [(5, True), (-300, False)])
def test_only_an_event_in_the_past_outdates_them(same_night, tmp_path, days_ahead, reuses):
    days = [*shop.FEASTS, shop.CUTOFF + timedelta(days_ahead)]
    pd.DataFrame({"date": days, "name": "Lantern feast"}).to_csv(tmp_path / "events.csv", index=False)
    night = Build.of(same_night).copy_to(tmp_path).reimported(events_file=str(tmp_path / "events.csv"))
    assert is_reused(night) == reuses


def test_a_model_of_the_users_gets_the_seasons_of_every_year(long_shop, project, tmp_path):
    (project / "dbt_project" / "models" / "my_seasons.sql").write_text("select * from {{ ref('seasons') }}")
    night = train("predict", "--cutoff", shop.CUTOFF, out=long_shop.copy_to(tmp_path / "out").out, cwd=project)
    assert len(night.query("from my_seasons")) == len(long_shop.query("from seasons"))


def write_chain(folder, new_items=(), like="item 1"):
    """Stores with a total each. One item is like another, and the new ones sell on the last two days."""
    days, stores = pd.date_range("2024-01-01", periods=140), ["north", "south"]
    items = [f"item {n}" for n in range(14)]
    sales = pd.MultiIndex.from_product([stores, [*items, *new_items], days], names=["store", "item", "date"]).to_frame()
    sales["units"] = np.random.default_rng(3).poisson(20, len(sales))
    sales = sales[(sales["item"].isin(items) | (sales.date >= days[-2]))]
    sales[(sales["item"] != "item 0") | (sales.date > days[100])].to_csv(folder / "sales.csv", index=False)
    pd.DataFrame({"item": ["item 0"], "like": [like]}).to_csv(folder / "items.csv", index=False)
    return {"sales": str(folder / "sales.csv"), "attributes_file": [str(folder / "items.csv")]}


@pytest.fixture(scope="module")
def chain_night(tmp_path_factory):
    folder = tmp_path_factory.mktemp("chain")
    write_chain(folder)
    files = ["--sales", folder / "sales.csv", "--attributes-file", folder / "items.csv"]
    train("run", *files, "--series", "store,item", "--like", "like", "--horizon", 3, out=folder / "out")
    return Build.of(train("predict", out=folder / "out"))


def test_series_and_totals_find_their_own_though_a_new_series_moves_the_ids(chain_night, tmp_path):
    night = chain_night.copy_to(tmp_path).reimported(**write_chain(tmp_path, new_items=["acorns"]))
    saved_ids = read(night, "from reused_series").set_index("series_id").saved_id
    assert saved_ids[[-3, -2, -1, 2, 17]].tolist() == [-3, -2, -1, 1, 15]
    assert sorted(saved_ids.index[saved_ids.isna()]) == [1, 16]


@pytest.mark.parametrize("change", [{"like": "item 2"}, {"new_items": list("abcdef")}])
def test_another_like_or_many_new_members_outdates_them(chain_night, tmp_path, change):
    assert is_reused(chain_night)
    assert not is_reused(chain_night.copy_to(tmp_path).reimported(**write_chain(tmp_path, **change)))
