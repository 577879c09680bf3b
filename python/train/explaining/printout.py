"""An explanation as text for a terminal."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from train.explaining.baseline import FACTORS
from train.explaining.table import BASE
from train.threads import connect_duckdb


def summed_parts(table: pa.Table) -> str:
    """Each part, summed over all the forecasts in the table, beside the meaning that weighs most in it."""
    with connect_duckdb() as connection:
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
    rows[1:1] = baseline_rows(table.filter(pc.field("part") == BASE))
    rows.append(("forecast", f"{forecast:,.3f}", ""))
    name_width, units_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    who = f"Series {key}" if series == 1 else f"The sum of {series:,} series"
    when = first if first == last else f"{first} to {last}"
    lines = (f"  {name:<{name_width}}  {units:>{units_width}}  {meaning}".rstrip() for name, units, meaning in rows)
    return "\n".join([f"{who}, {when}:", *lines])


def baseline_rows(bases: pa.Table) -> list[tuple[str, str, str]]:
    """The summed level, and what each factor in turn multiplies it by."""
    if bases["baseline_level"].null_count:
        return []
    factors = np.array([bases[f"baseline_{name}"].to_numpy() for name in FACTORS])
    units = np.cumprod(factors, axis=0).sum(axis=1)
    rows = [("  level", f"{units[0]:,.3f}", FACTORS["level"])]
    for step, (name, meaning) in enumerate(FACTORS.items()):
        if step and units[step - 1] > 0:
            label = name.replace("special_day", "special-day").replace("_", " ")
            rows.append((f"  {label}", f"x {units[step] / units[step - 1]:.3f}", meaning))
    return rows
