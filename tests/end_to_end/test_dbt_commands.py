"""dbt's own commands on Shelfcast as a package, with the sales in a user's models."""

import json
import re
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from running import ROOT, train

pytestmark = pytest.mark.slow

MODELS = {
    "sold": """
        select shop, day, if(isodow(day) = 7, 0, 10 + 10 * (dayofyear(day) % 5 = 0)::int) as quantity
        from range(1, 4) as s (shop), (select date '2024-01-01' + n::int as day from range(140) as d (n))
    """,
    "planned": """
        select day, isodow(day) < 7 as trades, dayofyear(day) % 5 = 0 as "Has leaflet", 's' || day(day) % 2 as shelf
        from (select date '2024-01-01' + n::int as day from range(150) as d (n))
    """,
    "unrelated": "select 1 as n",
}
SETTINGS = {
    **{"sales_model": "sold", "plans_model": "planned", "date": "day", "target": "quantity", "series": ["shop"]},
    **{"known": ["Has leaflet", "shelf"], "open": "trades", "horizon": 7, "extra_features": ["rolling", "recency"]},
}


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    host = tmp_path_factory.mktemp("host")
    for folder in ("models", "dbt_packages"):
        (host / folder).mkdir()
    (host / "dbt_packages" / "shelfcast").symlink_to(ROOT)
    for name, sql in MODELS.items():
        (host / "models" / f"{name}.sql").write_text(sql)
    project = {"name": "host", "profile": "host", "flags": {"send_anonymous_usage_stats": False}}
    (host / "dbt_project.yml").write_text(json.dumps(project | {"vars": {"shelfcast": SETTINGS}}))
    (host / "profiles.yml").write_text("host: {target: dev, outputs: {dev: {type: duckdb, path: company.duckdb}}}")
    return host


def dbt(host, *arguments):
    command = [Path(sys.executable).with_name("dbt"), *arguments, "--no-use-colors"]
    done = subprocess.run(command, cwd=host, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr
    return done.stdout


def compiled(host, model):
    return next((host / "target" / "compiled").rglob(f"{model}.sql")).read_text()


def test_dbt_and_run_work_in_a_host_project(host):
    dbt(host, "compile")
    assert 'cast("shop" as string)' in compiled(host, "stg_sales__lines")
    assert 'cast("Has leaflet" as double)' in compiled(host, "stg_sales__plan_lines")

    forecasts = train("run", out=host, cwd=host).published("history_and_forecast").query("is_forecast")
    expected = forecasts["trades"] * (10 + 10 * forecasts["Has leaflet"])
    assert forecasts["forecast"].tolist() == pytest.approx(expected.tolist(), rel=0.2)
    with duckdb.connect(host / "company.duckdb", read_only=True) as built:
        assert set(built.sql("show tables").fetchall()) == {("sold",), ("planned",)}
        as_built = built.sql("select name, compiled_sql from main_shelfcast.build_log where node like 'model.%'")
        as_built = dict(as_built.fetchall())

    dbt(host, "docs", "generate")
    # The model `settings` also holds the folders that `run` passes.
    assert [name for name, sql in as_built.items() if compiled(host, name).split() != sql.split()] == ["settings"]
    assert "| 2024-01-01 |" in dbt(host, "show", "--select", "stg_sales__lines")
    # The unit test of promo_history is off, as its family is without promotions.
    assert len(re.findall(r"PASS features_\w+::", dbt(host, "test", "--select", "test_type:unit"))) == 5
