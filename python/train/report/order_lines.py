"""The order list, as the page's script filters, sorts and downloads it."""

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from train.report.layout import ListPanel
from train.report.published import Published
from train.store.export import ordered_lines, spreadsheet
from train.store.order_list import order_list

# With its line of the download and its panel, each takes about 700 bytes of the page.
MOST_LINES = 5000
# The page holds the history of this many of the largest lines, however little they sell.
ALWAYS_DRAWN = 100
NO_SUPPLIER = "No supplier"
LIST_COLUMNS = (
    *("supplier", "name", "order_quantity", "packs", "arrival_period"),
    *("order_value", "sales_at_risk", "selling_price"),
)


@dataclass(frozen=True)
class Risk:
    """How the sales at risk are counted."""

    column: str
    heading: str | None
    decimals: int = 0


IN_MONEY = Risk("sales_at_risk", "Sales at risk")
IN_UNITS = Risk("lost_units", "Units at risk", decimals=1)
NO_LEAD_TIME = Risk("null::double", None)


def order_lines(published: Published) -> str:
    """Names a table of each series' order, in columns that no key can take, with its rank by size."""
    listed = order_list(published.connection)
    renamed = ", ".join(f"{listed.column(name)} as {name}" for name in LIST_COLUMNS)
    pack_size = lost_units = "null::double"
    if published.has_planned_orders:
        pack_size, lost_units = "pack_size", "if(lead_time > 0, lost_until_arrival, null)"
    published.rows(
        f"""
        create temp table if not exists order_lines as
        with renamed as (
            select series_key, {renamed}, {pack_size} as pack_size, {lost_units} as lost_units from ({listed.query})
        )
        select *, row_number() over (
                order by order_quantity > 0 desc, order_value desc nulls last, order_quantity desc, series_key
            ) as rank,
            order_quantity > 0 and rank <= {MOST_LINES} as is_on_page
        from renamed
        """
    )
    return "order_lines"


def risk_of(published: Published) -> Risk:
    waiting, in_money = published.row(
        f"select count(lost_units), count(sales_at_risk) from {order_lines(published)} where lost_units is not null"
    )
    return IN_MONEY if in_money else IN_UNITS if waiting else NO_LEAD_TIME


def list_panel(published: Published) -> ListPanel | None:
    table, risk = order_lines(published), risk_of(published)
    totals = f"""
        count(*) filter (order_quantity > 0) as lines, sum(order_quantity) as quantity, sum(order_value) as value,
        round(sum({risk.column}), {risk.decimals}) as "atRisk"
    """
    (whole,) = published.records(f"select {totals} from {table}")
    if not whole["lines"]:
        return None
    suppliers = published.records(
        f"""
        select supplier as name, {totals} from {table} where (select count(supplier) > 0 from {table})
        group by supplier having lines > 0 order by value desc nulls last, quantity desc, supplier
        """
    )
    lines = published.records(
        f"""
        select series_key as key, nullif(name, series_key) as name, supplier, order_quantity as quantity, packs,
            pack_size as "packSize", arrival_period as arrival, order_value as value,
            round({risk.column}, {risk.decimals}) as "atRisk"
        from {table} where is_on_page order by rank
        """
    )
    arrivals = sorted({line["arrival"] for line in lines} - {None})
    positions = {supplier["name"]: position for position, supplier in enumerate(suppliers)}
    header, exported = exported_lines(published)
    for line in lines:
        line["supplier"] = positions.get(line["supplier"])
        line["arrival"] = arrivals.index(line["arrival"]) if line["arrival"] in arrivals else None
        line["csv"] = exported[line["key"]]
    content = {
        "lines": lines,
        "suppliers": [supplier | {"name": supplier["name"] or NO_SUPPLIER} for supplier in suppliers],
        "whole": whole,
        "arrivals": [published.calendar.short_name(period) for period in arrivals],
        "hasValue": whole["value"] is not None,
        "hasPacks": any(line["packSize"] not in (None, 1) for line in lines),
        "riskName": risk.heading,
        "header": header,
        "fileName": f"orders_{published.origin}",
    }
    return ListPanel(content, [line["key"] for line in lines[:ALWAYS_DRAWN]])


def exported_lines(published: Published) -> tuple[str, dict[str, str]]:
    """The header of `export --orders`, and the line that it writes for each series on the page."""
    listed, connection = order_list(published.connection), published.connection
    on_page = f"""
        from ({listed.query}) semi join (from {order_lines(published)} where is_on_page) using (series_key)
        order by series_key
    """
    (keys,) = published.lists(f"select series_key from ({on_page})")
    query = spreadsheet(connection, ordered_lines(connection, replace(listed, query=on_page)))
    rows = published.rows(f"select columns(*)::varchar from ({query})")
    header = [name for name, *_ in connection.description]
    return csv_line(header), dict(zip(keys, map(csv_line, rows), strict=True))


def csv_line(cells: Iterable[Any]) -> str:
    text = io.StringIO()
    csv.writer(text).writerow(cells)
    return text.getvalue()
