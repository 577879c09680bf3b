"""Names the shops, suppliers and other groups whose sales are missing, which a total that looks fine can hide."""

from dataclasses import dataclass

from train.build.warehouse import Warehouse
from train.build.workspace import Workspace
from train.jobs.group_sales import Steps, by_day, by_period, groupings, sales_by
from train.scoring.silences import unexplained_silences
from train.sql import literal, quoted
from train.store.runs import Run, list_runs

# A silence is reported for four weeks, or four longer periods. By then the forecast has long followed it.
REPORTED_CYCLES = 4
MOST_NAMED = 10
WAY_OUT = "Check the feed. If that is right, mark closed periods with --open, or give the last day on sale with --end."


@dataclass(frozen=True)
class Missing:
    attribute: str
    steps: Steps
    spans: dict[str, range]
    """The silent steps of each value, the largest group first."""
    share: float
    """Of the usual units of all series."""


def note_missing_groups(workspace: Workspace, run: Run, warehouse: Warehouse) -> None:
    """Warns of them, and records them for `check`."""
    found = missing_groups(warehouse, first_new_period(workspace, run, warehouse))
    message = "; ".join(described(warehouse, each) for each in found)
    run.input["missing"] = {"groups": message, "share": max((each.share for each in found), default=0.0)}
    if found:
        run.note(f"Warning: sales are missing for {message}. Forecasts and orders may be too low. {WAY_OUT}")


def first_new_period(workspace: Workspace, run: Run, warehouse: Warehouse) -> int:
    """The first since an earlier forecast's origin, a cycle back at most. A first run judges only its last period."""
    origins = {other.origin for other in list_runs(workspace) if other.is_forecast and other.source == run.source}
    past = warehouse.rows(f"select period, label::varchar from periods where period < {warehouse.cutoff}")
    known = max((period for period, label in past if label in origins), default=warehouse.cutoff - 1)
    return max(known, warehouse.cutoff - warehouse.settings.cycle) + 1


def missing_groups(warehouse: Warehouse, first_new: int) -> list[Missing]:
    """By each key and attribute, the one that names the fewest groups first."""
    periods, days = by_period(warehouse, first_new), by_day(warehouse, first_new)
    found = []
    for column, attribute in groupings(warehouse).items():
        missing = missing_by(warehouse, column, attribute, periods)
        if days and not missing:
            missing = missing_by(warehouse, column, attribute, days)
        if missing:
            found.append(missing)
    return sorted(found, key=lambda each: len(each.spans))


def missing_by(warehouse: Warehouse, column: str, attribute: str, steps: Steps) -> Missing | None:
    values, units, is_marked = sales_by(warehouse, column, steps)
    if len(values) < 2:
        return None
    oldest = min(steps.first_new, steps.last + 1 - REPORTED_CYCLES * steps.cycle)
    silences = unexplained_silences(units, is_marked, steps.cycle, judged_from=steps.first_new - steps.first)
    # A group that fell silent twice is named once, by the later time.
    spans = {
        values[each.group]: range(steps.first + each.first, steps.first + each.last + 1)
        for each in silences
        if steps.first + each.first >= oldest
    }
    if not (spans := in_season(warehouse, column, spans, steps)):
        return None
    # Silent steps would lower the share, so it is that of the steps before them.
    before = units[:, : min(span.start for span in spans.values()) - steps.first]
    share = before[[value in spans for value in values]].sum() / before.sum()
    return Missing(attribute, steps, spans, float(share))


def in_season(warehouse: Warehouse, column: str, spans: dict[str, range], steps: Steps) -> dict[str, range]:
    """Without the groups that were on sale a year earlier, and were as silent then."""
    if not (spans and (year := steps.year)):
        return spans
    sold_in = dict(
        warehouse.rows(f"""
            select {quoted(column)}::varchar as value, list(distinct step)
            from ({steps.sold}) join series using (series_id)
            where units > 0 and step <= {steps.last - year} and value in ({", ".join(map(literal, spans))})
            group by value
        """)
    )

    def was_silent(sold: list[int], span: range) -> bool:
        return any(step + year < span.start for step in sold) and not any(step + year in span for step in sold)

    return {value: span for value, span in spans.items() if not was_silent(sold_in.get(value, []), span)}


def described(warehouse: Warehouse, missing: Missing) -> str:
    """Such as: store "3", "7" (2024-05-02 to 2024-05-03), with 21.0% of the usual units."""
    by_time: dict[str, list[str]] = {}
    for value, span in list(missing.spans.items())[:MOST_NAMED]:
        ends = dict.fromkeys(missing.steps.label(warehouse, step) for step in (span[0], span[-1]))
        by_time.setdefault(" to ".join(ends), []).append(f'"{value}"')
    named = ", ".join(f"{', '.join(sorted(values))} ({when})" for when, values in by_time.items())
    more = f" and {len(missing.spans) - MOST_NAMED:,} more" if len(missing.spans) > MOST_NAMED else ""
    return f"{missing.attribute} {named}{more}, with {missing.share:.1%} of the usual units"
