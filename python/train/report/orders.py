"""What to order, and what the orders should earn."""

from train.report.layout import Panel, Section, Table, Tile
from train.report.published import Published
from train.report.wording import number, percent

LARGEST = 12


def orders(published: Published) -> Section | None:
    if not published.has("orders"):
        return None
    quantity, ordered, expected, worth, cover, level, has_stock, has_value = published.row(
        """
        select sum(order_quantity), count(*) filter (order_quantity > 0), sum(expected_demand),
            sum(expected_demand * coalesce(unit_value, 1)), max(cover_periods), max(service_level),
            count(stock) > 0, count(unit_value) > 0
        from orders
        """
    )
    periods = published.calendar.count(cover)
    tiles = [
        Tile("To order", number(quantity), f"units, for {ordered:,} series"),
        Tile("Expected demand", number(expected), f"units in the next {periods}"),
    ]
    lead = f"Each order aims at a {level:.1%} chance of covering demand for the next {periods}.".replace(".0%", "%")
    if (share := published.score("profit_share")) is not None:
        perfect = published.settings["underage_cost"] * worth
        tiles += [
            Tile("Expected profit", number(round(share * perfect)), "an estimate, in the currency of the costs"),
            Tile(
                f"Profit in the {published.test}",
                number(published.score("profit")),
                f"{percent(share)} of perfect orders'",
            ),
        ]
        lead += (
            f" If demand comes in as forecast, perfect orders would earn {number(perfect)}. Expected profit takes "
            f"the share of that which the orders earned in the {published.test}."
        )

    shown = {"Order": "order_quantity", "Expected demand": "expected_demand"}
    shown |= {"Stock": "stock"} if has_stock else {}
    shown |= {"Order value": "order_quantity * unit_value"} if has_value else {}
    found = published.rows(
        f"""
        select series_key, {", ".join(shown.values())} from orders
        order by order_quantity * coalesce(unit_value, 1) desc, series_key limit {LARGEST}
        """
    )
    table = Table(
        [published.key_names, *shown], [[key, *map(number, values)] for key, *values in found], of_series=True
    )
    largest = Panel("Largest orders", "The table orders has them all.", {"": table}, wide=True)
    return Section("orders", "What to order", lead, tiles, [largest])
