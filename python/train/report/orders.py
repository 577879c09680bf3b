"""What to order, and what the orders should earn."""

from train.report.layout import Panel, Section, Table, Tile
from train.report.orders_to_place import orders_to_place
from train.report.published import Published
from train.report.wording import number, percent

LARGEST = 12


def orders(published: Published) -> Section | None:
    if not published.has("orders"):
        return None
    if published.ordering == "planned":
        return orders_to_place(published)
    quantity, ordered, expected, cover, level, has_stock, has_value = published.row(
        """
        select sum(order_quantity), count(*) filter (order_quantity > 0), sum(expected_demand),
            max(cover_periods), max(service_level),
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
    if (earned := published.score("profit")) is not None:
        share = percent(published.score("profit_share"))
        tiles += [
            Tile("Expected profit", number(expected_profit(published, earned, cover)), "in the currency of the costs"),
            Tile(f"Profit in the {published.test}", number(earned), f"{share} of what perfect orders earn"),
        ]
        lead += f" Expected profit is an estimate: that of the {published.test}, scaled by the value of the forecast."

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


def expected_profit(published: Published, earned: float, cover: int) -> float | None:
    """Forecast against forecast, so that a bias which both share cancels out."""
    now, then = (
        published.row(
            f"""
            select sum(made.forecast * coalesce(orders.unit_value, 1)) / count(distinct made.origin)
            from {table} as made join orders using (series_key) where made.horizon <= {cover}
            """
        )[0]
        for table in ("forecasts", f"{published.test}_forecasts")
    )
    return earned * now / then if then else None
