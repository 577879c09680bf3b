"""Orders that allow for lead times, as a buyer's lists: what runs out first, what to order, what is overstocked."""

import json

from train.report.layout import Panel, Section, Table, Tile
from train.report.published import Published
from train.report.wording import MISSING, Period, number, percent

LISTED = 12
LIKELY = 0.5
# A smaller chance of running out is the usual risk of any series, and calls for no action.
WORTH_LISTING = 0.25
VALUE = "coalesce(unit_value, 1)"
# A smaller excess is gone within as long again, or is only the rest of a batch.
IS_OVERSTOCKED = "excess_stock > greatest(demand_until_arrival + expected_demand, pack_size, minimum_order)"
REPLAYED_SETTINGS = (
    *("lead_time", "order_cover", "service_level", "underage_cost", "overage_cost", "holding_cost"),
    *("pack_size", "minimum_order"),
)


def orders_to_place(published: Published) -> Section:
    quantity, ordered, value, at_risk, lost, overstocked, excess, unstocked, shortest, longest, cover = published.row(
        f"""
        select sum(order_quantity), count(*) filter (order_quantity > 0), sum(order_quantity * unit_value),
            count(*) filter (stockout_chance >= {LIKELY}), sum(lost_until_arrival),
            count(*) filter ({IS_OVERSTOCKED}), coalesce(sum(excess_stock) filter ({IS_OVERSTOCKED}), 0),
            count(*) - count(stock),
            min(lead_time), max(lead_time), max(cover_periods)
        from orders
        """
    )
    calendar, has_value = published.calendar, value is not None
    worth = f", worth {number(value)}" if has_value else ""
    tiles = [Tile("To order", number(quantity), f"units for {ordered:,} series{worth}")]
    if longest:
        tiles.append(Tile("Likely to run out", f"{at_risk:,}", "series, before an order can arrive"))
        tiles.append(Tile("Sales at risk", number(lost), "units, expected to be lost until then"))
    tiles.append(Tile("Overstocked", f"{overstocked:,}", f"series, by {number(excess)} units"))

    wait = f"{f'{shortest} to ' if shortest < longest else ''}{longest} {calendar.unit}{'s' * (longest > 1)}"
    lead = (
        f"An order placed now can be sold {f'after {wait}' if longest else 'at once'}, and has to last for "
        f"{'one ' * (cover == 1)}{calendar.count(cover)}. `python -m train export --orders` writes the whole list."
    )
    warnings = [f"{unstocked:,} series have no figure for stock, and count as sold out."] if unstocked else []
    panels = [running_out(published), largest(published, has_value), too_much(published, has_value), replay(published)]
    return Section("orders", "What to order", lead, tiles, panels, warnings)


def running_out(published: Published) -> Panel | None:
    found = published.rows(
        f"""
        select series_key, stockout_period, arrival_period, stockout_chance,
            stock, incoming_units, demand_until_arrival, lost_until_arrival, order_quantity
        from orders where stockout_chance >= {WORTH_LISTING}
        order by stockout_chance < {LIKELY}, stockout_period, lost_until_arrival * {VALUE} desc, series_key
        limit {LISTED}
        """
    )
    header = ["Runs out", "Order arrives", "Chance", "Stock", "Incoming", "Demand until then", "Lost sales", "Order"]
    rows = [
        [key, day(published, out), day(published, arrival), percent(chance), *map(number, units)]
        for key, out, arrival, chance, *units in found
    ]
    note = "An order placed now comes too late for these. Hurry a delivery, or move stock from elsewhere."
    return listing(published, "Runs out first", note, header, rows, text_columns=3)


def largest(published: Published, has_value: bool) -> Panel | None:
    shown = {
        "Expected demand": "expected_demand",
        "+ Safety stock": "safety_stock",
        "\N{MINUS SIGN} Left or due by then": "demand_to_cover - units_needed",
    }
    if published.row("select bool_or(pack_size > 1 or minimum_order > 0) from orders")[0]:
        shown |= {"= Needed": "units_needed", "Pack": "pack_size", "Order": "order_quantity"}
    else:
        shown |= {"= Order": "order_quantity"}
    shown |= {"Order value": "order_quantity * unit_value"} if has_value else {}
    found = published.rows(
        f"""
        select series_key, arrival_period, {", ".join(shown.values())} from orders where order_quantity > 0
        order by order_quantity * {VALUE} desc, series_key limit {LISTED}
        """
    )
    rows = [[key, day(published, arrival), *map(number, units)] for key, arrival, *units in found]
    note = "Demand is that of the time the order has to last. The table orders has them all."
    return listing(published, "Largest orders", note, ["Arrives", *shown], rows, text_columns=2)


def too_much(published: Published, has_value: bool) -> Panel | None:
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


def replay(published: Published) -> Panel | None:
    """Shown only if the backtest ordered on the same terms."""
    if not published.has("backtest_replay"):
        return None
    (text,) = published.row("select settings from runs where run_id in (select run_id from backtest_replay)")
    if any(json.loads(text).get(name) != published.settings[name] for name in REPLAYED_SETTINGS):
        return None
    found = published.rows(
        "select cost, mean_stock, fill_rate, service_level from backtest_replay order by policy = 'rule'"
    )
    series, periods, margin = published.row(
        "select max(series_count), max(periods), max(rule_margin) from backtest_replay"
    )
    rows = [
        [name, number(cost), number(stock), *(MISSING if share is None else f"{share:.1%}" for share in shares)]
        for name, (cost, stock, *shares) in zip(("These orders", "The rule"), found, strict=True)
    ]
    calendar, ours, rules = published.calendar, found[0][0], found[1][0]
    note = (
        f"The backtest ordered for {series:,} series over the last {calendar.count(periods)}. The rule holds recent "
        f"average sales for the lead time, the cover and {margin:g} {calendar.unit}{'s' * (margin != 1)} more."
    )
    if rules:
        note += f" These orders cost {percent(abs(1 - ours / rules))} {'less' if ours <= rules else 'more'}."
    table = Table(["Orders", "Cost", "Mean stock", "Demand served", "Covers without a stock-out"], rows)
    return Panel("Replayed on past demand", note, {"": table}, wide=True)


def listing(
    published: Published, title: str, note: str, header: list[str], rows: list[list[str]], text_columns: int = 1
) -> Panel | None:
    table = Table([published.key_names, *header], rows, text_columns, of_series=True)
    return Panel(title, note, {"": table}, wide=True) if rows else None


def day(published: Published, period: Period) -> str:
    return published.calendar.name(period).removeprefix("the ")
