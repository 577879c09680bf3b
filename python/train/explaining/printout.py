"""An explanation as text for a terminal."""

import duckdb
import pyarrow as pa

from train.explaining.table import BASE


def summed_parts(table: pa.Table) -> str:
    """Each part, summed over all the forecasts in the table, beside the meaning that weighs most in it."""
    with duckdb.connect() as connection:
        connection.register("parts", table)
        ((series, key, first, last, forecast),) = connection.sql(f"""
            select count(distinct series_key), min(series_key), min(target_period), max(target_period), sum(forecast)
            from parts where part = '{BASE}'
        """).fetchall()
        parts = connection.sql(f"""
            select part, sum(units), arg_max(if(main_feature is null, meaning, 'Mainly: ' || meaning), size)
            from (
                select part, main_feature, meaning, sum(contribution) as units, sum(abs(contribution)) as size
                from parts group by all
            )
            group by part order by part = '{BASE}' desc, abs(sum(units)) desc, part
        """).fetchall()
    rows = [(part, f"{units:{'' if part == BASE else '+'},.3f}", meaning) for part, units, meaning in parts]
    rows.append(("forecast", f"{forecast:,.3f}", ""))
    name_width, units_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    who = f"Series {key}" if series == 1 else f"The sum of {series:,} series"
    when = first if first == last else f"{first} to {last}"
    lines = (f"  {name:<{name_width}}  {units:>{units_width}}  {meaning}".rstrip() for name, units, meaning in rows)
    return "\n".join([f"{who}, {when}:", *lines])
