"""Spark builds the same marts as DuckDB."""

import shutil

import duckdb
import numpy as np
import pytest

from benchmarks.generate.__main__ import LAYOUTS
from running import as_flags, dbt_build, train

pytest.importorskip("dbt.adapters.spark")
pytestmark = [pytest.mark.spark, pytest.mark.skipif(not shutil.which("java"), reason="Spark needs Java")]

QUICK = as_flags(rounds=5, strategies=["pooled"])
KEYS = {
    "timeline": "cutoff",
    "periods": "period",
    "origins": "origin",
    "series": "series_id",
    "demand": "series_id, period",
    "feature_catalog": "name",
    "origin_features": "series_id, origin",
    "feature_rows": "series_id, origin, horizon",
}


def assert_same_marts(on_spark, on_duckdb):
    for table, keys in KEYS.items():
        found, expected = (build.query(f"from {table} order by {keys}") for build in (on_spark, on_duckdb))
        assert len(found) == len(expected) > 0, table
        # Spark moves the keys of a `using` join to the front.
        assert sorted(found) == sorted(expected), table
        for name, column in expected.items():
            if column.dtype.kind in "fiub":
                ours, theirs = (side.to_numpy(float, na_value=np.nan) for side in (found[name], column))
                np.testing.assert_allclose(ours, theirs, rtol=1e-4, atol=2e-5, err_msg=f"{table}.{name}")
            else:
                assert found[name].equals(column), f"{table}.{name}"


def compare_engines(folder, **settings):
    on_spark = train("run", "--engine", "spark", *as_flags(**settings), *QUICK, out=folder / "spark")
    assert_same_marts(on_spark, dbt_build(folder / "duckdb", "--exclude", "resource_type:test", **settings))


@pytest.fixture(scope="module")
def spark_run(tmp_path_factory):
    return train("run", "--engine", "spark", *QUICK, out=tmp_path_factory.mktemp("spark"))


def test_the_sample_has_the_same_marts(spark_run, sample_run):
    assert_same_marts(spark_run, sample_run)


def test_the_same_tables_are_published(spark_run, sample_run):
    def tables(run):
        return {path.name for path in (run.out / "published").glob("*.parquet")}

    assert tables(spark_run) == tables(sample_run)
    keys = ["store", "item", "origin", "target_period", "horizon"]
    assert spark_run.published("forecasts")[keys].equals(sample_run.published("forecasts")[keys])


def test_the_recursive_strategy_is_refused(spark_run, tmp_path):
    run = spark_run.copy_to(tmp_path)
    with duckdb.connect(tmp_path / "target" / "shelfcast.duckdb") as connection:
        connection.execute(
            """create table changed as
            select name, if(name = 'strategies', '["recursive"]', value) as value from settings;
            create or replace view settings as from changed"""
        )
    assert "needs marts built in DuckDB" in train(out=run.out, succeeds=False).stderr


def test_the_favorita_slice_has_the_same_marts(real_data, tmp_path):
    compare_engines(tmp_path, dataset="favorita", data_dir=real_data / "favorita", cutoff="2016-07-14", max_origins=2)


@pytest.mark.slow
def test_a_value_that_does_not_fit_is_refused(tmp_path):
    LAYOUTS["favorita"].write(tmp_path / "data", 10, 60)
    faults = {
        "train.csv": ("9,2016-05-01,1.5,1,2.0,False", 'column "store_nbr": "1.5" cannot be read as int'),
        "test.csv": ("9,2016-05,1,1,False", 'column "date": "2016-05" cannot be read as date'),
        "oil.csv": ("2016-05-01,41,5", 'the line "2016-05-01,41,5" does not have 2 fields'),
    }
    for name, (line, _) in faults.items():
        with (tmp_path / "data" / name).open("a") as file:
            file.write(line + "\n")
    failed = dbt_build(tmp_path, "--target", "spark", dataset="favorita", data_dir=tmp_path / "data", succeeds=False)
    for _, message in faults.values():
        assert message in failed.stdout
    assert "the last build did not finish" in train(out=tmp_path, succeeds=False).stderr


@pytest.mark.slow
@pytest.mark.parametrize(("layout", "periods"), [("m5", 120), ("bimbo", 7), ("dmc2020", 120)])
def test_the_other_layouts_have_the_same_marts(layout, periods, tmp_path):
    LAYOUTS[layout].write(tmp_path / "data", 40, periods)
    compare_engines(tmp_path, dataset=layout, data_dir=tmp_path / "data")
