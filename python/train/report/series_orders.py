"""What a series' panel says of its order: the figures behind it, and its stock as projected."""

from typing import Any

from train.report.order_lines import order_lines
from train.report.published import Published
from train.report.stock_risks import WORTH_LISTING
from train.report.wording import MINUS, Period

# The figures as the panel names them, each as SQL on `orders`.
PLANNED_FIGURES = {
    "In stock now": "stock",
    "Already due": "nullif(incoming_units, 0)",
    "Demand until the order arrives": "if(lead_time > 0, demand_until_arrival, null)",
    "Of that, expected to be lost": "if(lead_time > 0, lost_until_arrival, null)",
    "Demand that the order covers": "expected_demand",
    "+ Safety stock": "safety_stock",
    f"{MINUS} Left or due by then": "demand_to_cover - units_needed",
    "= Needed": "units_needed",
}
AT_ONCE_FIGURES = {
    "Demand that the order covers": "expected_demand",
    "+ Safety stock": "demand_to_cover - expected_demand",
    f"{MINUS} In stock now": "stock",
}
IS_ROUNDED = "units_needed > 0 and units_needed != orders.order_quantity"


def series_orders(published: Published, drawn: list[str]) -> dict[str, Any]:
    """For the series that the page draws, and for those on its order list."""
    if not published.has("orders"):
        return {"fields": [], "rows": []}
    estimates = PLANNED_FIGURES if published.has_planned_orders else AT_ONCE_FIGURES
    figures = {name: f"round({figure}, if(abs({figure}) < 1, 2, 1))" for name, figure in estimates.items()}
    fields = {
        "key": "lines.series_key",
        "name": "nullif(lines.name, lines.series_key)",
        "supplier": "lines.supplier",
        "quantity": "lines.order_quantity",
        "packSize": "lines.pack_size",
        "value": "lines.order_value",
        "arrival": "lines.arrival_period",
    }
    if published.has_planned_orders:
        fields["chance"] = "round(orders.stockout_chance, 2)"
        fields["runsOut"] = f"if(orders.stockout_chance >= {WORTH_LISTING}, orders.stockout_period, null)"
        figures["Rounded to what can be ordered"] = f"if({IS_ROUNDED}, orders.order_quantity, null)"
    fields["figures"] = f"[{', '.join(figures.values())}]"
    rows = published.rows(
        f"""
        select {", ".join(fields.values())}
        from {order_lines(published)} as lines join orders using (series_key)
        where lines.is_on_page or series_key in (select unnest(?))
        """,
        drawn,
    )
    periods, projected = projections(published, [key for key, *_ in rows])
    return {
        "fields": [*fields, "projection"],
        "rows": [[*row, projected.get(row[0])] for row in rows],
        "figureNames": list(figures),
        "periods": periods,
        "periodNames": {str(period): published.calendar.name(period) for period in [*periods, *published.ahead]},
    }


def projections(published: Published, keys: list[str]) -> tuple[list[Period], dict[str, list[Any]]]:
    """The periods from the cutoff on, and each series' lists along them, which end with its cover."""
    if not published.has("stock_projection"):
        return [], {}
    (periods,) = published.lists("select distinct target_period from stock_projection order by 1")
    columns = ("short(stock)", "short(stock_without_order)", "incoming_units", "ordered_units")
    lists = ", ".join(f"list({column} order by target_period)" for column in columns)
    found = published.rows(
        f"select series_key, {lists} from stock_projection where series_key in (select unnest(?)) group by all", keys
    )
    # Whole numbers without their ".0" take half the room.
    return periods, {key: [[int(n) if n % 1 == 0 else n for n in line] for line in lines] for key, *lines in found}
