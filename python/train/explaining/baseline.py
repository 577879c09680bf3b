"""What the baseline of a forecast is made of."""

import numpy as np

from train.models.marts import Marts
from train.models.rows import Array, Rows
from train.models.scales import SCALES

# The level, and then what it is multiplied by. Each is a column of the model `baseline`.
FACTORS = {
    "level": "What an ordinary period has sold lately, with its growth.",
    "season": "This time of the year against an average one.",
    "weekday_lift": "The weekday against an average day.",
    "special_day_lift": "An event, a holiday or another special day against an ordinary period.",
}


def baseline_factors(marts: Marts, method: str, rows: Rows) -> dict[str, Array]:
    """For sorted rows of one origin and horizon: the level in units, and the factors that make it the baseline."""
    if method != "default":
        return dict.fromkeys(FACTORS, np.full(len(rows), np.nan))
    found = marts.warehouse.table(f"""
        select series_id, {", ".join(f"{name}::double" for name in FACTORS)} from baseline
        where origin = {rows.origin[0]} and horizon = {rows.horizon[0]}
            and series_id between {rows.series_id[0]} and {rows.series_id[-1]}
        order by series_id
    """)
    series_ids, *factors = (column.to_numpy() for column in found.columns)
    chosen = np.array(factors)[:, np.searchsorted(series_ids, rows.series_id)]
    # On a log or root scale the factors do not multiply units, so each is measured by what it does to them.
    units = SCALES[marts.settings.target_transform].to_units(np.cumprod(chosen, axis=0))
    lifts = np.divide(units[1:], units[:-1], out=chosen[1:], where=units[:-1] > 0)
    return dict(zip(FACTORS, [units[0], *lifts], strict=True))
