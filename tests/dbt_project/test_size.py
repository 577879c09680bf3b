"""What changes when there are many series."""

import json

import pytest

from benchmarks.generate import favorita
from builds.in_process import Build
from running import as_flags, train


def run_on(folder, **settings):
    favorita.write(folder / "data", series=30, periods=70)
    flags = as_flags(strategies=["pooled"], features=["lags"], rounds=5, **settings)
    run = train("run", "--dataset", "favorita", "--data", folder / "data", *flags, out=folder / "out")
    return run, json.loads(run.published("runs").settings[0])


@pytest.fixture(scope="module")
def quick_run(tmp_path_factory):
    return run_on(tmp_path_factory.mktemp("quick"), quick_above=20, objective="l2")


@pytest.mark.slow
def test_many_series_learn_quickly_and_the_run_says_so(quick_run):
    run, used = quick_run
    assert (used["lightgbm"]["learning_rate"], used["patience"]) == (0.2, 10)
    assert '"quick_above"' in run.published("runs").notes[0]
    assert "[learning_rate: 0.2]" in next(run.out.glob("runs/*/models/pooled.txt")).read_text()


@pytest.mark.slow
def test_a_learning_rate_that_the_user_chose_stays(tmp_path):
    _, used = run_on(tmp_path, quick_above=20, objective="l2", lightgbm={"learning_rate": 0.07})
    assert (used["lightgbm"]["learning_rate"], used["patience"]) == (0.07, 20)


@pytest.mark.slow
def test_few_series_learn_at_the_usual_rate(quick_run, tmp_path):
    many, _ = quick_run
    build = Build(many.out.parent / "data", many.out).copy_to(tmp_path)
    kept = many.published("forecasts").series_key.unique()[:20]
    for name in ("train.csv", "test.csv"):
        build.edit(name, lambda rows: rows[(rows.store_nbr + " | " + rows.item_nbr).isin(kept)])
    run = train(out=build.rebuilt().out)
    assert run.published("forecasts").series_key.nunique() == 20
    assert json.loads(run.published("runs").settings[0])["patience"] == 20
    assert '"quick_above"' not in run.stderr
    assert "[learning_rate: 0.1]" in next(run.out.glob("runs/*/models/pooled.txt")).read_text()


def origins_with_copies(run, copies):
    """The origins that the run's build would have had, with each series so many times."""
    with Build(None, run.out).marts() as marts:
        warehouse, models = marts.warehouse, marts.warehouse.models
        series = models["series"].relation
        budget = models["training_budget"].compiled_sql.replace(series, f"(from {series}, range({copies}))")
        sql = models["origins"].compiled_sql.replace(models["training_budget"].relation, f"({budget})")
        return warehouse.table(sql).to_pandas()


def test_many_slow_sellers_get_more_training_rows_and_many_fast_ones_do_not(short_shop, long_shop):
    assert set(origins_with_copies(short_shop, 1).pooled_rows) == {60_000}
    assert set(origins_with_copies(short_shop, 100).pooled_rows) == {240_000}
    assert set(origins_with_copies(long_shop, 100).pooled_rows) == {60_000}


def test_many_series_are_sampled_before_the_span_of_origins_is_cut(long_shop):
    few, many = (origins_with_copies(long_shop, copies) for copies in (1, 1000))
    assert many.sampled_share.max() < 0.2
    assert many.origin.min() <= few.origin.min() < few.origin.max() - 364
