"""The series that run out before an order can arrive, and those that hold far too much."""

from train.report.layout import Panel, Table, Tile
from train.report.published import Published
from train.report.wording import amount, number, percent

LISTED = 12
LIKELY = 0.5
# A smaller chance of running out is the usual risk of any series, and calls for no action.
WORTH_LISTING = 0.25
VALUE = "coalesce(unit_value, 1)"
# A smaller excess is gone within as long again, or is only the rest of a batch.
IS_OVERSTOCKED = "excess_stock > greatest(demand_until_arrival + expected_demand, pack_size, minimum_order)"


def stock_tiles(published: Published) -> list[Tile]:
    likely, overstocked, excess, longest_wait = published.row(
        f"""
        select count(*) filter (stockout_chance >= {LIKELY}), count(*) filter ({IS_OVERSTOCKED}),
            coalesce(sum(excess_stock) filter ({IS_OVERSTOCKED}), 0), max(lead_time)
        from orders
        """
    )
    too_late = Tile("Likely to run out", f"{likely:,}", "series, before an order can arrive")
    too_full = Tile("Overstocked", f"{overstocked:,}", f"series, by {number(excess)} units")
    return [too_late, too_full] if longest_wait else [too_full]


def running_out(published: Published) -> Panel | None:
    found = published.rows(
        f"""
        select series_key, order_quantity, stockout_period, arrival_period, stockout_chance,
            stock, incoming_units, demand_until_arrival, lost_until_arrival
        from orders where stockout_chance >= {WORTH_LISTING}
        order by stockout_chance < {LIKELY}, stockout_period, lost_until_arrival * {VALUE} desc, series_key
        limit {LISTED}
        """
    )
    header = ["Order", "Runs out", "Order arrives", "Chance", "Stock", "Incoming", "Demand until then", "Units lost"]
    day = published.calendar.short_name
    rows = [
        [key, amount(quantity), day(out), day(arrival), percent(chance), *map(number, units)]
        for key, quantity, out, arrival, chance, *units in found
    ]
    note = "An order placed now comes too late for these. Hurry a delivery, or move stock from elsewhere."
    return listing(published, "Runs out first", note, header, rows)


def too_much(published: Published) -> Panel | None:
    (has_value,) = published.row("select count(unit_value) > 0 from orders")
    shown = {
        "Stock": "stock",
        f"{published.calendar.unit.capitalize()}s of stock": "periods_of_stock",
        "Incoming": "incoming_units",
        "Expected demand": "demand_until_arrival + expected_demand",
        "Excess": "excess_stock",
    } | ({"Excess value": "excess_stock * unit_value"} if has_value else {})
    found = published.rows(
        f"""
        select series_key, {", ".join(shown.values())} from orders where {IS_OVERSTOCKED}
        order by excess_stock * {VALUE} desc, series_key limit {LISTED}
        """
    )
    note = (
        "The excess is almost sure to be left after the lead time and the cover, even with no new order. "
        "Put off a delivery, move the stock, or mark it down."
    )
    return listing(published, "Overstocked", note, list(shown), [[key, *map(number, units)] for key, *units in found])


def listing(published: Published, title: str, note: str, header: list[str], rows: list[list[str]]) -> Panel | None:
    table = Table([published.key_names, *header], rows, of_series=True)
    return Panel(title, note, {"": table}, wide=True) if rows else None
