"""The manual's page, run once as a user's notebook, and what its results hold."""

import os
import pickle
import subprocess
import sys
from datetime import date
from html import unescape
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import shelfcast
from manual import code_blocks

pytestmark = pytest.mark.slow

KEPT = "everything, result, compared, fresh, why, scenario, tested, tuned, built, future, message"
AROUND_THE_PAGE = """
import pickle, signal, sys
handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
{cells}
import train
assert train.OWNER == "the user"
assert handlers == [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
with open(sys.argv[1], "wb") as file:
    pickle.dump(({kept}), file)
"""
USUAL = pytest.approx({"bread": 30, "milk": 12}, rel=0.2)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder, temporary = tmp_path_factory.mktemp("notebooks"), tmp_path_factory.mktemp("temporary")
    results = tmp_path_factory.mktemp("kept") / "results"
    (folder / "train.py").write_text('OWNER = "the user"')
    script = AROUND_THE_PAGE.format(cells="\n".join(code_blocks("python.md", "python")), kept=KEPT)
    paths = os.pathsep.join([str(folder), str(Path(shelfcast.__file__).parents[1])])
    environment = os.environ | {"TMPDIR": str(temporary), "PYTHONPATH": paths}
    command = [sys.executable, "-B", "-c", script, results]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    values = dict(zip(KEPT.split(", "), pickle.loads(results.read_bytes()), strict=True))
    return SimpleNamespace(folder=folder, temporary=temporary, done=done, **values)


def test_it_runs_beside_a_users_own_train_py_and_leaves_only_its_folder(page):
    assert page.done.stdout == "" and "Training" in page.done.stderr and "Error" not in page.done.stderr
    assert {path.name for path in page.folder.iterdir()} == {"train.py", "shop"} and not list(page.temporary.iterdir())
    assert 'no column "sould"' in page.message


def test_the_forecast_merges_with_the_input_and_its_arrow_table_is_as_published(page):
    result = page.result
    assert len(page.compared) == 28 and page.compared.groupby("item").forecast.mean().to_dict() == USUAL
    assert result.forecasts.schema.field("store").type == pa.string() and "rollups" not in result.tables
    assert min(result.forecasts["target_period"].to_pylist()) == date(2024, 7, 1)
    assert result.orders.num_rows == 4 and result.stock_projection.num_rows and not result.overrides.num_rows
    assert result.report in unescape(result._repr_html_()) and "bread" in result.report
    assert repr(result).startswith("Forecast(4 series, 2024-07-01 to 2024-07-07, ")


@pytest.mark.parametrize("name", ["result", "fresh", "why", "scenario", "tested", "tuned", "built"])
def test_every_table_has_the_types_that_came_in(page, name):
    result, given = getattr(page, name), pl.from_pandas(page.everything).schema
    twins = dict.fromkeys(["target_period", "period", "first_period", "stockout_period"], "day") | {"store": "store"}
    assert len(repr(result)) < 150
    for table in result.table_names:
        in_pandas, in_polars = result.to_pandas(table), result.to_polars(table)
        for column in twins.keys() & set(in_pandas):
            assert in_pandas[column].dtype == page.everything[twins[column]].dtype, (table, column)
            assert in_polars.schema[column] == given[twins[column]], (table, column)
    with pytest.raises(shelfcast.ShelfcastError, match=f'no table "nonesuch".*{result.table_names[0]}'):
        result.to_pandas("nonesuch")


def test_predict_moves_on_a_week_with_the_same_models(page):
    assert page.fresh.to_pandas().target_period.min() == pd.Timestamp("2024-07-08")
    assert page.fresh.scores.equals(page.result.scores)


def test_a_later_process_explains_only_what_it_asks_for(page):
    parts = shelfcast.explain({"store": 2}, out=page.folder / "shop", period=pd.Timestamp("2024-07-09")).to_pandas()
    sums = parts.groupby(["store", "item", "target_period"], as_index=False).contribution.sum()
    joined = sums.merge(page.fresh.to_pandas())
    assert len(sums) == len(joined) == 2 and list(joined.contribution) == pytest.approx(list(joined.forecast))


def test_the_scenario_lifts_the_bread_on_its_days(page):
    rows = page.scenario.to_pandas()
    on_offer = rows[(rows["item"] == "bread") & (rows.target_period <= "2024-07-10")]
    assert len(on_offer) == 6 and (on_offer.forecast > 1.4 * on_offer.baseline).all()
    assert page.scenario.difference == pytest.approx(rows.difference.sum())
    assert sum(page.scenario.plot().data[-1].y) == pytest.approx(page.scenario.forecast)
    assert shelfcast.whatif(out=page.folder / "shop", drop="bread week") is None
    assert not (page.folder / "shop" / "published" / "scenarios.parquet").exists()


def test_the_backtest_and_the_search(page):
    assert sorted(set(page.tested.forecasts["origin"].to_pylist())) == [date(2024, 6, 15), date(2024, 6, 23)]
    assert len(page.tuned.trials) == 2 and page.tuned.verdict in page.tuned.notes
    assert page.tuned.to_pandas().settings.tolist() == ["default", "tuned"]


def test_the_feature_rows_carry_the_sales(page):
    keys = {"left_on": ["store", "item", "target_period"], "right_on": ["store", "item", "day"]}
    training = page.built.to_pandas("training").merge(page.everything, **keys)
    assert len(training) == len(page.built.training) and list(training.actual) == list(training.sold)
    assert set(page.built.names) < set(page.built.rows.column_names)
    assert len(page.future) == 28 and page.future.groupby("item").mine.mean().to_dict() == USUAL


def test_a_groups_plot_has_its_sales_and_the_range_of_totals(page):
    figure = page.fresh.plot(store=2)
    sales, low, high, forecast = figure.data
    assert figure.layout.xaxis.range == (date(2024, 5, 9), date(2024, 7, 15))
    assert list(sales.y) == list(page.everything.query("store == 2").groupby("day").sold.sum())
    totals = page.fresh.to_pandas("totals").query("attribute == 'store' and value == '2' and span == 'period'")
    assert (list(low.y), list(high.y)) == (list(totals.p10), list(totals.p90))
    assert list(forecast.y) == pytest.approx(list(totals.forecast))
