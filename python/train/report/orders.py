"""A buyer's first screen: what to order from whom, what it costs, and the sales at risk."""

from train.plurals import counted
from train.report.layout import Section, Tile
from train.report.order_lines import IN_MONEY, IN_UNITS, list_panel, order_lines, risk_of
from train.report.published import Published
from train.report.replay import replay
from train.report.stock_risks import running_out, stock_tiles, too_much
from train.report.wording import amount, number, percent


def orders(published: Published) -> Section | None:
    if not published.has("orders"):
        return None
    quantity, lines, value, suppliers = published.row(
        f"""
        select sum(order_quantity), count(*), sum(order_value), count(distinct supplier)
        from {order_lines(published)} where order_quantity > 0
        """
    )
    title, tiles = "Nothing needs ordering", []
    if lines:
        units = f"{amount(quantity)} unit{'s' * (quantity != 1)}"
        title = f"Order {units}"
        title += f" from {counted(suppliers, 'supplier')}" if suppliers else ""
        title += "" if value is None else f", worth {number(value)}"
        if value is None:
            tiles.append(Tile("To order", amount(quantity), f"units, on {counted(lines, 'line')}"))
        else:
            tiles.append(Tile("Order value", number(value), f"for {units} on {counted(lines, 'line')}"))
    tiles += risk_tiles(published)
    panels = []
    if published.has_planned_orders:
        tiles += stock_tiles(published)
        panels = [running_out(published), too_much(published), replay(published)]
    tiles += profit_tiles(published)
    return Section("orders", title, terms(published), tiles, panels, gaps(published), list_panel(published))


def terms(published: Published) -> str:
    lead_time = "lead_time" if published.has_planned_orders else "0"
    waits, covers, (lowest, highest) = published.row(
        f"""
        select [min({lead_time}), max({lead_time})], [min(cover_periods), max(cover_periods)],
            [min(service_level), max(service_level)]
        from orders
        """
    )
    calendar = published.calendar
    arrival = f"after {calendar.between(*waits)}" if waits[1] else "at once"
    aim = f"aims at a {100 * lowest:.3g}% chance of lasting" if lowest and lowest == highest else "has to last"
    return f"An order placed now can be sold {arrival}, and {aim} for {calendar.between(*covers)}."


def risk_tiles(published: Published) -> list[Tile]:
    risk = risk_of(published)
    money, units, at_cost = published.row(
        f"""
        select sum(sales_at_risk), sum(lost_units), count(selling_price) = 0 from {order_lines(published)}
        """
    )
    if risk is IN_MONEY:
        basis = "at their unit value" if at_cost else "at their price"
        return [Tile("Sales at risk", number(money), f"{number(units)} units {basis}, until orders arrive")]
    if risk is IN_UNITS:
        return [Tile("Sales at risk", number(units), "units, expected to be lost before orders arrive")]
    return []


def gaps(published: Published) -> list[str]:
    """What the figures leave out for want of data."""
    unstocked, valued, unvalued = published.row(
        """
        select count(*) - count(stock), count(unit_value), count(*) filter (unit_value is null and order_quantity > 0)
        from orders
        """
    )
    (unpriced,) = published.row(f"select sum(lost_units) from {order_lines(published)} where sales_at_risk is null")
    found = []
    if unstocked:
        found.append(f"Stock is unknown for {unstocked:,} series, and counts as none.")
    if valued and unvalued:
        found.append(f"The order value leaves out {counted(unvalued, 'line')} without a unit value.")
    if unpriced and risk_of(published) is IN_MONEY:
        found.append(f"The sales at risk leave out {number(unpriced)} units without a price or a unit value.")
    return found


def profit_tiles(published: Published) -> list[Tile]:
    """The score `profit` judges orders that arrive at once, so it says nothing of those with a lead time."""
    earned, test = published.score("profit"), published.test
    if earned is None or risk_of(published).heading:
        return []
    share = percent(published.score("profit_share"))
    return [
        Tile("Expected profit", number(expected_profit(published, earned)), f"estimated from that of the {test}"),
        Tile(f"Profit in the {test}", number(earned), f"{share} of what perfect orders earn"),
    ]


def expected_profit(published: Published, earned: float) -> float | None:
    """Forecast against forecast, so that a bias which both share cancels out."""
    now, then = (
        published.row(
            f"""
            select sum(made.forecast * coalesce(orders.unit_value, 1)) / count(distinct made.origin)
            from {table} as made join orders using (series_key) where made.horizon <= orders.cover_periods
            """
        )[0]
        for table in ("forecasts", f"{published.test}_forecasts")
    )
    return earned * now / then if then else None
