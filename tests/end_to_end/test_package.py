"""Shelfcast as a package in a second dbt project, set up as docs/package.md says."""

import duckdb
import pytest

from manual import code_blocks, shell
from running import ROOT

MODELS = {
    "fct_order_lines": """
        select shop_id, product_id, product_id as quantity,
            timestamp '2024-01-01 09:00' + to_hours(12 * n) as ordered_at
        from range(1, 3) as s (shop_id), range(1, 4) as p (product_id), range(180) as d (n)
    """,
    "dim_products": "select n as product_id, 'c' || n % 2 as category, true as is_fresh from range(1, 4) t (n)",
    "dim_shops": "select shop_id, 'r' || shop_id as region, date '2020-01-01' as opened from range(1, 3) t (shop_id)",
    "promo_calendar": "select date '2024-04-01' as date, 2 as product_id, true as is_promoted",
    "local_events": "select date '2024-02-01' as date, 'Fair' as name, 'r2' as region",
    # The host's own model of this name must not be taken for Shelfcast's.
    "series": "select 'theirs' as owner",
}


def test_a_host_project_builds_and_trains(tmp_path):
    _, variables = code_blocks("package.md", "yaml")
    (tmp_path / "shelfcast").symlink_to(ROOT)
    (models := tmp_path / "host" / "models").mkdir(parents=True)
    host = models.parent
    for name, sql in MODELS.items():
        (models / f"{name}.sql").write_text(sql)
    (host / "packages.yml").write_text("packages: [local: ../shelfcast]")
    (host / "dbt_project.yml").write_text(
        f"name: host\nprofile: host\nflags: {{send_anonymous_usage_stats: false}}\n{variables}    rounds: 20\n"
        "    since: 2024-01-08\n    until: 2024-03-29\n"
    )
    (host / "profiles.yml").write_text("host: {target: dev, outputs: {dev: {type: duckdb, path: company.duckdb}}}")

    shell(*code_blocks("package.md", "sh"), host)

    forecasts = duckdb.read_parquet(str(host / "published" / "forecasts.parquet")).df()
    assert len(forecasts) == 2 * 3 * 7
    assert forecasts["forecast"].tolist() == pytest.approx((2 * forecasts["product_id"].astype(int)).tolist(), rel=0.1)
    with duckdb.connect(host / "company.duckdb", read_only=True) as built:
        assert built.sql("select count(distinct period) from main_shelfcast.demand").fetchall() == [(82,)]
        assert built.sql("from main.series").fetchall() == [("theirs",)]
        assert built.sql("select place, name from main_shelfcast.events").fetchall() == [("r2", "Fair")]
        assert built.sql("select count(*) from main_shelfcast.plans").fetchall() == [(2,)]
