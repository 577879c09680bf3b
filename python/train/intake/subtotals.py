"""Leave out series that are only the sum of others. A name is no proof: "Colgate Total" is a toothpaste."""

from collections import defaultdict
from itertools import accumulate
from math import isclose
from typing import NamedTuple

from train.files import Table, mentions_total, without_total
from train.intake.job import BLANK, Import

# A report may round each of its figures.
TOLERANCE = 0.002
LARGEST_GROUP = 500
ALL = {"all", "(all)", "alle", "tous", "tout", "todos", "tutti"}


class Series(NamedTuple):
    keys: tuple[str | None, ...]
    place: int
    units: float


def leave_out_subtotals(job: Import, table: Table) -> None:
    keys = job.keys(table)
    if not keys:
        return
    worded = set()
    for key in keys:
        values = job.db.execute(f"select cell, value from sales_{key}_typed").fetchall()
        worded |= {value for _, value in values if mentions_total(value) or value.casefold() in ALL}
    has_blanks = job.row(f"select count(*) from sales_rows where {' is null or '.join(keys)} is null")[0]
    if not (worded or has_blanks):
        return
    rows = job.db.execute(f"""
        select {", ".join(keys)}, min(place) as place, coalesce(sum({table.sql(job.options.target)}), 0)
        from sales_rows group by all order by place
    """).fetchall()
    totals = _subtotals([Series(row[:-2], *row[-2:]) for row in rows], worded)
    if totals:
        same = " and ".join(f"kept.{key} is not distinct from totals.{key}" for key in keys)
        listed = zip(*(total.keys for total in totals), strict=True)
        columns = ", ".join(f"unnest(cast(? as varchar[])) as {key}" for key in keys)
        job.db.execute(f"create table totals as select {columns}", list(map(list, listed)))
        job.keep_sales(f"anti join totals on {same}")
        others = f", with {len(totals) - 1:,} more like it" if totals[1:] else ""
        name = ", ".join(filter(None, totals[0].keys)) or BLANK
        job.summary.warnings.append(
            f'{table.locate(totals[0].place)}: "{name}" is left out as the total of other series{others}.'
        )


def _subtotals(series: list[Series], worded: set[str]) -> list[Series]:
    suspects = {each for each in series if None in each.keys or worded.intersection(each.keys)}
    groups_of = {key: None if key.casefold() in ALL else without_total(key) or None for key in worded}
    plain = [each for each in series if all(key and groups_of.get(key, key) for key in each.keys)]
    sums: dict[tuple[bool, ...], dict[tuple, list[Series]]] = {}

    def members(total: Series) -> list[Series]:
        """The series that agree with what its keys name: "North Total" and a blank stand for North and any."""
        named = tuple(key and groups_of.get(key, key) for key in total.keys)
        mask = tuple(key is not None for key in named)
        if mask not in sums:
            sums[mask] = defaultdict(list)
            for each in plain:
                sums[mask][tuple(key if used else None for key, used in zip(each.keys, mask, strict=True))].append(each)
        return [each for each in sums[mask].get(named, []) if each is not total]

    totals: list[Series] = []
    for n, each in enumerate(series):
        if each not in suspects:
            continue
        group = members(each)
        is_worded = bool(worded.intersection(each.keys))
        says_total = any(map(mentions_total, each.keys))
        # Totals among the members would count twice.
        groups = [group, [member for member in group if member not in suspects]]
        by_name = any(_is_sum(each, group) for group in groups if len(group) > 1 or says_total)
        neighbours = (series[max(n - LARGEST_GROUP, 0) : n][::-1], series[n + 1 : n + LARGEST_GROUP])
        if by_name or (is_worded and any(_is_sum_of_block(each, block, suspects) for block in neighbours)):
            totals.append(each)
    return totals


def _is_sum_of_block(total: Series, neighbours: list[Series], suspects: set[Series]) -> bool:
    block = neighbours[: next((n for n, each in enumerate(neighbours) if each in suspects), None)]
    return len(block) >= 2 and _is_sum(total, block, 0)


def _is_sum(total: Series, members: list[Series], tolerance: float = TOLERANCE) -> bool:
    tolerance = max(tolerance * (len(members) > 1), 1e-9)
    return total.units != 0 and isclose(sum(each.units for each in members), total.units, rel_tol=tolerance)


def warn_of_group_rows(job: Import, table: Table) -> None:
    """A pivot table in compact form heads each group with its sum, in the column of its members' names."""
    lines = job.db.execute(f"""
        select place, coalesce(sum({table.sql(job.options.target)}), 0) from sales_rows group by 1 order by 1
    """).fetchall()
    units, groups, n = [total for _, total in lines], 0, 0
    while n < len(units):
        running = enumerate(accumulate(units[n + 1 : n + LARGEST_GROUP]), 1)
        size = next((size for size, total in running if total and isclose(total, units[n])), None)
        if size is None:
            return
        n, groups = n + size + 1, groups + (size > 1)
    if groups >= 2:
        job.summary.warnings.append(
            f"{table.locate(lines[0][0])}: this row and others like it are the sums of the rows below them, so every "
            "sale counts twice. Show the pivot table in tabular form, or delete these rows."
        )
