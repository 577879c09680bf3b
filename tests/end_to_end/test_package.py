"""Shelfcast as a package in a second dbt project, set up as docs/package.md says, on sales in PostgreSQL."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pytest

from manual import code_blocks, shell
from postgres.server import PASSWORD, Database
from running import ROOT

ORDER_LINES = """
    create table order_lines as
    select shop_id, product_id, product_id as quantity,
        timestamp '2024-01-01 09:00' + n * interval '12 hours' as ordered_at
    from generate_series(1, 2) as shop_id, generate_series(1, 3) as product_id, generate_series(0, 179) as n
"""
MODELS = {
    "dim_products": "select n as product_id, 'c' || n % 2 as category, true as is_fresh from range(1, 4) t (n)",
    "dim_shops": "select shop_id, 'r' || shop_id as region, date '2020-01-01' as opened from range(1, 3) t (shop_id)",
    "promo_calendar": "select date '2024-04-01' as date, 2 as product_id, true as is_promoted",
    "local_events": "select date '2024-02-01' as date, 'Fair' as name, 'r2' as region",
    "corrections": "select 2 as shop_id, 2 as product_id, date '2024-03-31' as date, 100 as units",
    # The host's own model of this name must not be taken for Shelfcast's.
    "series": "select 'theirs' as owner",
    "always_current": "select * from {{ ref('forecast_details') }}",
}
MORE_SETTINGS = "    rounds: 20\n    since: 2024-01-08\n    until: 2024-03-29\n    overrides_model: corrections\n"


@dataclass
class Host:
    folder: Path
    database: Database
    output: str = ""

    def run(self, script):
        return shell(script, self.folder, PGPASSWORD=PASSWORD, DBT_SEND_ANONYMOUS_USAGE_STATS="false")

    def fails(self, command):
        return self.run(f"if {command}; then exit 1; fi")

    def rows(self, query, target="dev"):
        with duckdb.connect(self.folder / f"{target}.duckdb", read_only=True) as built:
            return built.sql(query).fetchall()

    def forecasts(self):
        return duckdb.read_parquet(str(self.folder / "published" / "forecasts.parquet")).df()

    @property
    def live_id(self):
        return self.forecasts()["run_id"][0]


@pytest.fixture(scope="module")
def host(postgres_server, tmp_path_factory):
    database = postgres_server.new_database()
    database.execute(ORDER_LINES)
    folder = tmp_path_factory.mktemp("package") / "host"
    (folder / "models").mkdir(parents=True)
    folder.with_name("shelfcast").symlink_to(ROOT)

    blocks = [*code_blocks("package.md", "yaml"), *code_blocks("package.md", "sql")]
    files = {block.split()[1]: block for block in blocks} | {f"models/{name}.sql": sql for name, sql in MODELS.items()}
    files["packages.yml"] = "packages: [local: ../shelfcast]"
    files["dbt_project.yml"] += f"{MORE_SETTINGS}    publish_url: {database.url(password=None)}\n"
    server = database.url(password=None).partition("://")[2]
    files["profiles.yml"] = files["profiles.yml"].replace("analyst@localhost:5432/shop", server)
    for name, text in files.items():
        (folder / name).write_text(text)

    host = Host(folder, database)
    host.output = host.run(*code_blocks("package.md", "sh"))
    return host


def test_the_page_goes_from_postgresql_to_a_table_on_the_forecasts(host):
    forecasts = host.forecasts()
    assert len(forecasts) == 2 * 3 * 7
    assert forecasts["model_forecast"].tolist() == pytest.approx(list(2 * forecasts["product_id"].astype(int)), rel=0.1)
    week = host.rows("select run_id, category, units from next_week where shop_id = '1' order by category")
    assert week == [(host.live_id, "c0", pytest.approx(28, rel=0.1)), (host.live_id, "c1", pytest.approx(56, rel=0.1))]
    assert "are refreshed: next_week." in host.output

    assert host.rows("select count(distinct period) from main_shelfcast.demand") == [(82,)]
    assert host.rows("from main.series") == [("theirs",)]
    assert host.rows("select place, name from main_shelfcast.events") == [("r2", "Fair")]
    assert host.rows("select count(*) from main_shelfcast.plans") == [(2,)]


def test_the_published_tables_go_back_to_postgresql(host):
    published = host.database.rows("select run_id, count(*) from shelfcast.forecast_details group by run_id")
    assert published == [(host.live_id, 2 * 3 * 7)]


def test_a_model_of_overrides_changes_the_forecast(host):
    changed = host.forecasts().query("forecast != model_forecast")
    assert changed[["shop_id", "product_id", "forecast"]].values.tolist() == [["2", "2", pytest.approx(100)]]


def test_dbt_warns_only_of_the_name_that_both_projects_use(host):
    (warning,) = re.findall("WARNING.*", host.output)
    assert "model.shop.series" in warning


def test_the_marts_of_one_target_are_not_taken_for_anothers(host):
    assert 'built for the dbt target "dev", and not for "prod"' in host.fails("python -m train --dbt-target prod")


def test_a_second_target_a_failing_model_and_a_rollback(host):
    """One story, because each step needs the build of the one before. It leaves the first run live again."""
    first = host.live_id
    (elsewhere := host.folder.with_name("profiles")).mkdir()
    shutil.copy(host.folder / "profiles.yml", elsewhere)

    flags = "--dbt-target prod --profiles-dir ../profiles --set refresh_downstream=false"
    output = host.run(f"python -m train run {flags}")
    assert 'holds the forecast of the dbt target "dev", and this run, which publishes there, is of "prod"' in output
    assert host.rows("from duckdb_tables() where table_name = 'next_week'", "prod") == []
    (command,) = re.findall(r"^  (dbt build .*)", output, re.MULTILINE)
    assert f"--target prod --profiles-dir {elsewhere}" in command
    host.run(command)
    assert host.rows("select distinct run_id from next_week", "prod") == [(host.live_id,)] != [(first,)]
    assert host.rows("select distinct run_id from next_week") == [(first,)]

    (host.folder / "models" / "broken.sql").write_text("select no_such_column from {{ ref('next_week') }}")
    output = host.fails(f"python -m train runs publish {first}")
    assert f"run {first} is published, but" in output
    assert "no_such_column" in output
    assert "--target dev" in output
    assert host.live_id == first
