"""The order list as a workbook: a summary for the buyer, and for each supplier a sheet that can be sent as it is."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from train.plurals import counted
from train.sql import quoted
from train.store.order_list import OrderList
from train.store.sheets import Column, add_sheet, new_workbook, sheet_names

SUMMARY, NO_SUPPLIER, ALL_ORDERS = "Summary", "No supplier", "Order"
CENTS = 2


@dataclass(frozen=True)
class Line:
    keys: list[Any]
    name: str | None
    quantity: float
    packs: int | None
    arrival: Any
    unit_value: float | None
    value: float | None


@dataclass(frozen=True)
class Order:
    """All that concerns one supplier."""

    supplier: str | None
    lines: list[Line]
    sales_at_risk: float | None
    """Of all its series, also those with nothing to order."""


def write_order_workbook(
    connection: duckdb.DuckDBPyConnection, listed: OrderList, settings: Mapping[str, Any], path: Path
) -> int:
    """Returns the number of lines ordered."""
    keys = shown_keys(listed.keys, settings)
    orders = read_orders(connection, listed, keys)
    unnamed = NO_SUPPLIER if any(order.supplier for order in orders) else ALL_ORDERS
    to_send = [order for order in orders if order.lines]
    _, *names = sheet_names([SUMMARY, *(order.supplier or unnamed for order in to_send)])
    sheets = {order.supplier: name for order, name in zip(to_send, names, strict=True)}
    name_is_key = str(settings.get("name")).lower() in map(str.lower, keys)
    with new_workbook(path) as book:
        add_sheet(book, SUMMARY, summary_columns(orders, sheets), "Orders by supplier", summary_notes(orders))
        for order in to_send:
            title = f"Order for {order.supplier}" if order.supplier else "Order"
            columns = order_columns(order.lines, keys, with_name=not name_is_key)
            add_sheet(book, sheets[order.supplier], columns, title, unvalued_note(order.lines))
    return sum(len(order.lines) for order in orders)


def shown_keys(keys: list[str], settings: Mapping[str, Any]) -> list[str]:
    """A key that is the supplier would only repeat the sheet's title."""
    return [key for key in keys if key.lower() != str(settings.get("supplier")).lower()] or keys


def read_orders(connection: duckdb.DuckDBPyConnection, listed: OrderList, keys: list[str]) -> list[Order]:
    # Each line is rounded to cents, so that a sheet's total is the sum of what it shows.
    rows = connection.execute(f"""
        select {listed.column("supplier")}, {listed.column("sales_at_risk")}, {listed.column("name")},
            order_quantity, {listed.column("packs")}, {listed.column("arrival_period")}, unit_value::double,
            round({listed.column("order_value")}, {CENTS}), {", ".join(map(quoted, keys))}
        from ({listed.query})
    """).fetchall()
    lines: dict[str | None, list[Line]] = {}
    risks: dict[str | None, list[float | None]] = {}
    for supplier, risk, name, quantity, packs, arrival, unit_value, value, *key_values in rows:
        risks.setdefault(supplier, []).append(risk)
        if quantity > 0:
            lines.setdefault(supplier, []).append(Line(key_values, name, quantity, packs, arrival, unit_value, value))
    return [Order(supplier, lines.get(supplier, []), money(risks[supplier])) for supplier in risks]


def order_columns(lines: list[Line], keys: list[str], with_name: bool) -> list[Column]:
    """Stock, forecasts and selling prices are the shop's own business, so they stay off a supplier's sheet."""
    columns = [
        Column("Name", [line.name if with_name else None for line in lines]),
        Column("Quantity", [line.quantity for line in lines], is_summed=True),
        Column("Packs", [line.packs for line in lines], is_summed=True),
        Column("Arrival", [line.arrival for line in lines]),
        Column("Unit value", [line.unit_value for line in lines], is_money=True),
        Column("Value", [line.value for line in lines], is_money=True, is_summed=True),
    ]
    columns = [column for column in columns if column.known]
    ours = {column.heading.lower() for column in columns}
    headings = [in_words(key) + (" (key)" if in_words(key).lower() in ours else "") for key in keys]
    return [Column(heading, [line.keys[n] for line in lines]) for n, heading in enumerate(headings)] + columns


def summary_columns(orders: list[Order], sheets: dict[str | None, str]) -> list[Column]:
    columns = [
        Column("Supplier", [order.supplier or NO_SUPPLIER for order in orders]),
        Column("Lines", [len(order.lines) for order in orders], is_summed=True),
        Column("Quantity", [math.fsum(line.quantity for line in order.lines) for order in orders], is_summed=True),
        Column("First arrival", [min((line.arrival for line in order.lines), default=None) for order in orders]),
        Column("Value", [money([line.value for line in o.lines]) for o in orders], is_money=True, is_summed=True),
        Column("Sales at risk", [order.sales_at_risk for order in orders], is_money=True, is_summed=True),
        Column("Sheet", [sheets.get(order.supplier) for order in orders]),
    ]
    return columns[:1] + [column for column in columns[1:] if column.known]


def summary_notes(orders: list[Order]) -> list[str]:
    lines = [line for order in orders for line in order.lines]
    if not lines:
        notes = ["There is nothing to order."]
    elif any(line.value is not None for line in lines):
        notes = ["Value is the quantity times the unit value.", *unvalued_note(lines)]
    else:
        notes = ["The orders have no value. To get one, name the column of costs with --unit-value."]
    if any(order.sales_at_risk is not None for order in orders):
        notes.append("Sales at risk are those expected to be lost before an order arrives.")
        notes.append("They are at the selling price, or else at the unit value. An item with neither is left out.")
    return notes


def unvalued_note(lines: list[Line]) -> list[str]:
    unvalued = sum(line.value is None for line in lines)
    if unvalued in (0, len(lines)):
        return []
    return [f"The total value leaves out {counted(unvalued, 'line')} without a unit value."]


def money(amounts: list[float | None]) -> float | None:
    """The sum of the amounts that are known. Without any it is unknown, and not 0."""
    known = [amount for amount in amounts if amount is not None]
    return round(math.fsum(known), CENTS) if known else None


def in_words(column: str) -> str:
    words = column.replace("_", " ").strip() or column
    return words[0].upper() + words[1:]
