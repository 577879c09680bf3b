"""Runs the compiled SQL again in a scratch database, with stand-ins for some models. The marts stay as they are."""

from copy import copy
from dataclasses import replace

from train.build.warehouse import Warehouse
from train.sql import quoted


def attach_scratch(warehouse: Warehouse, database: str) -> None:
    warehouse.connection.execute(f"detach database if exists {database}; attach ':memory:' as {database}")


def rebuilt(warehouse: Warehouse, database: str, stand_ins: dict[str, str]) -> Warehouse:
    """The warehouse with these models swapped for queries, and the features and marts that read them built again."""
    moved: dict[str, str] = {}
    changed: set[str] = set()
    scratch = copy(warehouse)
    scratch.models = dict(warehouse.models)
    for name, model in warehouse.models.items():
        if name in stand_ins:
            sql, kind = stand_ins[name], "view"
        elif changed & set(model.parents) and model.layer not in ("staging", "contract", "reporting"):
            sql, kind = model.compiled_sql, "view" if model.materialized == "view" else "table"
            for built, instead in moved.items():
                sql = sql.replace(built, instead)
        else:
            continue
        relation = moved[model.relation] = f"{quoted(database)}.main.{quoted(name)}"
        warehouse.connection.execute(f"create {kind} {relation} as {sql}")
        scratch.models[name] = replace(model, relation=relation, compiled_sql=sql)
        changed.add(model.id)
    return scratch
