"""A build whose windows lie far apart, and what a build does with the tables of the one before."""

import duckdb
import pytest

from benchmarks.generate import favorita
from builds.comparison import check_against_oracle
from builds.in_process import Build
from running import dbt_build

pytestmark = pytest.mark.slow

SETTINGS = {"dataset": "favorita", "features": ["rolling", "same_weekday", "last_year"], "max_origins": 3, "horizon": 9}
MISSING_PERIODS = "select max(period) - min(period) + 1 - count(distinct period) as missing from history"


@pytest.fixture(scope="module")
def long_history(tmp_path_factory):
    folder = tmp_path_factory.mktemp("long_history")
    favorita.write(folder / "data", series=12, periods=480)
    return folder, dbt_build(folder / "out", data_dir=folder / "data", cap_outliers=False, **SETTINGS)


def test_history_is_unbroken_through_the_months_that_no_window_reads(long_history):
    folder, build = long_history
    assert build.query(MISSING_PERIODS).missing[0] == 0
    check_against_oracle(Build(folder / "data", build.out))


def test_a_family_is_added_and_a_view_becomes_a_table(long_history, tmp_path):
    folder, _ = long_history
    copy = Build(folder / "data", folder / "out").copy_to(tmp_path)
    with duckdb.connect(copy.workspace.own_database) as database:
        database.execute("drop table features_rolling; create view features_rolling as select 1 as stale")

    build = dbt_build(copy.out, data_dir=copy.data, cap_outliers=False, extra_features=["lags"], **SETTINGS)
    assert {"features_rolling", "features_lags"} <= set(build.query("from duckdb_tables()").table_name)
    check_against_oracle(copy)


def test_a_python_model_replaces_its_table(tmp_path):
    (tmp_path / "target").mkdir()
    with duckdb.connect(tmp_path / "target" / "shelfcast.duckdb") as database:
        database.execute("create table sales_import as select 1 as stale")

    build = dbt_build(tmp_path, "--select", "+sales_import")
    imported = build.query("from sales_import")
    assert len(imported) and "stale" not in imported
