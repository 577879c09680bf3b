"""The table `orders` as earlier releases published it: without the buyer's columns, and often without lead times."""

import json
from collections.abc import Callable

import duckdb

from train.sql import quoted

FIRST_PERIOD = "(select min(target_period) from forecasts)"
# What orders that arrived at once say of the columns that they lack.
AT_ONCE = {"lost_until_arrival": "0::double", "arrival_period": FIRST_PERIOD}


def earlier_orders_and_facts(connection: duckdb.DuckDBPyConnection, spelled: Callable[[str], str]) -> tuple[str, str]:
    """The two queries that the list is worked out from. `spelled` gives a column a name that no key has.

    Those runs knew no suppliers or names. Their prices are the ones published beside the forecast.
    """
    columns = connection.table("orders").columns
    missing = [f"{value} as {quoted(spelled(name))}" for name, value in AT_ONCE.items() if spelled(name) not in columns]
    orders = f"select {', '.join(['*', *missing])} from orders"
    (settings,) = connection.execute("select settings from runs where is_live").fetchall()[0]
    pack_size = "null" if json.loads(settings).get("pack_size") is None else "made.pack_size"
    facts = f"""
        select made.series_key, null::varchar as supplier, null::varchar as name,
            any_value({pack_size}::double) as pack_size, round(avg(ahead.selling_price), 4) as price
        from ({orders}) as made
        left join history_and_forecast as ahead
            on ahead.series_key = made.series_key and ahead.is_forecast
            and (ahead.period < made.{quoted(spelled("arrival_period"))} or ahead.period = {FIRST_PERIOD})
        group by made.series_key
    """
    return orders, facts
