"""The table `orders` as earlier releases published it: without the buyer's columns, and often without lead times."""

# What orders that arrived at once say of the columns that they lack.
AT_ONCE = {
    "lead_time": "0",
    "lost_until_arrival": "0::double",
    "arrival_period": "(select min(forecasts.target_period) from forecasts)",
}


def with_planned_columns(columns: list[str]) -> str:
    """A query of `orders` that has every column which the list is worked out from."""
    present = [name.lower() for name in columns]
    missing = "".join(f", {value} as {name}" for name, value in AT_ONCE.items() if name not in present)
    return f"select *{missing} from orders"


def earlier_facts(orders: str, pack_size: str) -> str:
    """Those runs knew no suppliers or names. Their prices are the ones published beside the forecast."""
    return f"""
        select made.series_key, null::varchar as supplier, null::varchar as name, any_value({pack_size}) as pack_size,
            round(avg(ahead.selling_price), 4) as price
        from ({orders}) as made
        left join history_and_forecast as ahead
            on ahead.series_key = made.series_key and ahead.is_forecast
            and (ahead.period < made.arrival_period or ahead.period = (select min(target_period) from forecasts))
        group by made.series_key
    """
