"""How often the ranges of totals held what was sold."""

from dataclasses import dataclass

import pyarrow as pa

from train.models.distribution import quantile_name
from train.scoring.scores import scored_range
from train.threads import connect_duckdb


@dataclass(frozen=True)
class Coverage:
    attribute: str
    span: str
    row_count: int
    coverage: float


def total_coverage(totals: pa.Table, levels: list[float]) -> list[Coverage]:
    """A closed day, which cannot miss, does not count."""
    if len(levels) < 2:
        return []
    low, high = map(quantile_name, scored_range(levels))
    with connect_duckdb() as connection:
        connection.register("totals", totals)
        found = connection.sql(f"""
            select attribute, span, count(*), avg((actual between {low} and {high})::int)
            from totals where forecast > 0 or actual > 0
            group by attribute, span order by attribute <> 'total', attribute, span desc
        """).fetchall()
    return [Coverage(*row) for row in found]
