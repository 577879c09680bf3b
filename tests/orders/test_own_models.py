"""Orders from the models of a user's own dbt project, daily and with every term from a column."""

import duckdb
import pytest

from manual import code_blocks, shell
from running import ROOT

MODELS = {
    "sold": """
        select item, date '2024-01-01' + n::int as date, 10 * item as units
        from range(1, 4) as items (item), range(150) as days (n)
    """,
    "items": """
        from (values (1, 25, 1, 0.9, null, null), (2, 0, 2, null, 0.01, 100), (3, 0, 3, 0.9, null, null))
            as items (item, on_hand, wait, aim, keeping, least_units)
    """,
    "open_orders": "select 3 as item, timestamp '2024-05-31 14:00' as date, 100 as units",
}
SETTINGS = """
    {sales_model: sold, attributes_model: items, incoming_model: open_orders, series: [item], horizon: 7, cover: 4,
    stock: on_hand, lead_time: wait, service_level: aim, underage_cost: 1, holding_cost: keeping,
    minimum_order: least_units, rounds: 10, features: [rolling]}
"""


@pytest.mark.slow
def test_a_host_project_gives_stock_terms_and_deliveries(tmp_path):
    (tmp_path / "shelfcast").symlink_to(ROOT)
    (models := tmp_path / "host" / "models").mkdir(parents=True)
    host = models.parent
    for name, sql in MODELS.items():
        (models / f"{name}.sql").write_text(sql)
    (host / "packages.yml").write_text("packages: [local: ../shelfcast]")
    (host / "dbt_project.yml").write_text(
        f"name: host\nprofile: host\nflags: {{send_anonymous_usage_stats: false}}\nvars:\n  shelfcast:{SETTINGS}"
    )
    (host / "profiles.yml").write_text("host: {target: dev, outputs: {dev: {type: duckdb, path: company.duckdb}}}")

    shell(*code_blocks("package.md", "sh"), host)

    orders = duckdb.read_parquet(str(host / "published" / "orders.parquet")).order("item").df()
    assert orders.order_quantity.tolist() == pytest.approx([40 - 15, 100, 120 - 40], abs=2)
    assert orders.incoming_units.tolist() == [0, 0, 100]
