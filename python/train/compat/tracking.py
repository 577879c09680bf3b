"""Marts built by a workspace, or a host project, whose copy of the dbt package lacks models in reporting/tracking."""

from collections.abc import Iterable

import yaml
from jinja2 import Environment, StrictUndefined

from train.build.warehouse import Warehouse
from train.build.workspace import bundled_project


def add_missing_tables(warehouse: Warehouse) -> None:
    """Makes the empty tables that today's models read, as today's package would have."""
    if "tracking_override_errors" in warehouse.models:
        return
    text = (bundled_project() / "dbt_project" / "models" / "reporting" / "_reporting.yml").read_text(encoding="utf-8")
    types = {"date": "int"} if warehouse.settings.grain == "number" else {}
    for table in yaml.safe_load(text)["sources"][0]["tables"]:
        if table["name"] in ("tracked_overrides", "override_vs_actual"):
            columns = (f"{each['name']} {types.get(each['data_type'], each['data_type'])}" for each in table["columns"])
            warehouse.connection.execute(f"create or replace table {table['name']} ({', '.join(columns)})")


def add_missing_models(warehouse: Warehouse, names: Iterable[str]) -> None:
    """Makes temporary views from today's models, so that their SQL is not kept twice."""
    folder = bundled_project() / "dbt_project" / "models" / "reporting" / "tracking"
    macros = {"ref": lambda package, name: name, "trainer_table": str, "settings": lambda: warehouse.settings.resolved}
    for name in names:
        if name not in warehouse.models:
            text = (folder / f"{name}.sql").read_text(encoding="utf-8")
            sql = Environment(undefined=StrictUndefined).from_string(text).render(macros)
            warehouse.connection.execute(f"create or replace temporary view {name} as {sql}")
