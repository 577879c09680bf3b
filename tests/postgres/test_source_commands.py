"""The commands and a bare `dbt build` on tables and queries, and what they leave behind of the password."""

import os
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote

import duckdb
import pytest

from postgres.server import PASSWORD
from running import train

SALES = """
    create table "Sales" as
    select date '2024-01-01' + n as date, item, 5 + n % 7 + 9 * (n % 11 = 0)::int as units, n % 11 = 0 as promo
    from generate_series(0, 119) as n, unnest(array['A', 'B', 'C']) as item
"""
# What YAML, Jinja, a glob, a path and a list of names would each make something else of.
KIND = "{{ 1 + 1 }} {% raw %} {# a: [*], ../b//c #1 ~ $1 %s \\n"
ITEMS = f"query:select distinct item,\n\n  '{KIND}' as kind -- it's all one\nfrom \"Sales\";"
FLAGS = ("--sales", 'table:"Sales"', "--attributes-file", ITEMS, "--series", "item", "--promo", "promo", "--horizon", 3)


@pytest.fixture(autouse=True)
def no_password_at_hand(monkeypatch, tmp_path):
    monkeypatch.delenv("PGPASSWORD", raising=False)
    monkeypatch.setenv("PGPASSFILE", str(tmp_path / "pgpass"))


def assert_no_password(folder, *printed):
    """Parquet and DuckDB compress their text, so the settings table is checked by the tests themselves."""
    stored = [path.read_bytes() for path in folder.rglob("*") if path.is_file()]
    for spelling in (PASSWORD, quote(PASSWORD, safe="")):
        assert not any(spelling.encode() in content for content in [*stored, *map(str.encode, printed)])


def test_a_run_then_fresh_rows_and_a_scenario(database, tmp_path, monkeypatch):
    database.execute(SALES, "create table offer as select date '2024-05-01' as date, 'A' as item, true as promo")
    out = tmp_path / "out"
    plans = ("--plans-file", "query:select date '2024-05-02' as date, 'B' as item, true as promo")
    run = train("run", *FLAGS, *plans, "--source-url", database.url(), "--set", "rounds=10", "--json", out=out)
    assert set(run.query("select attr_kind from series where series_id >= 0")["attr_kind"]) == {KIND}
    settings = run.query("from settings").to_json()
    assert "127.0.0.1" in settings

    database.execute("""insert into "Sales" select '2024-04-30', item, 6, false from "Sales" group by item""")
    locked_out = train("predict", out=out, succeeds=False)
    assert locked_out.status == 9 and "PGPASSWORD" in locked_out.stderr
    fresh = train("predict", "--source-url", database.url(), out=out)
    assert str(fresh.published("forecasts")["origin"].max()).startswith("2024-04-30")
    assert "Setting" not in fresh.stderr

    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    scenario = train("whatif", "table:offer", out=out, own_process=True)
    assert set(scenario.published("scenarios")["scenario"]) == {"offer"}
    assert scenario.published("scenarios")["difference"].sum() > 0
    done = (run, locked_out, fresh, scenario)
    assert_no_password(out, settings, *(each.stdout + each.stderr for each in done))


def test_a_workspace_builds_with_bare_dbt_and_the_password_file(database, tmp_path):
    database.execute(SALES)
    folder = tmp_path / "workspace"
    init = [sys.executable, "-m", "train", "init", folder, *map(str, FLAGS), "--source-url", database.url()]
    subprocess.run(init, check=True, capture_output=True)
    database.execute('update "Sales" set units = 2')
    password_file = Path(os.environ["PGPASSFILE"])
    password_file.write_text(f"127.0.0.1:*:*:owner:{PASSWORD}\n")
    password_file.chmod(0o600)

    build = [Path(sys.executable).with_name("dbt"), "build", "--select", "+stg_sales__lines", "+stg_sales__series"]
    built = subprocess.run([*build, "--indirect-selection", "empty"], cwd=folder, capture_output=True, text=True)
    assert built.returncode == 0, built.stdout
    imported = folder / "target" / "imported"
    assert duckdb.read_parquet(str(imported / "sales.parquet")).sum("units").fetchall() == [(720,)]
    assert duckdb.read_parquet(str(imported / "attributes_1.parquet")).select("kind").distinct().fetchall() == [(KIND,)]
    assert_no_password(folder, built.stdout)
