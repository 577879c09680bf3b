"""Whether the published forecast can be trusted today. It reads the runs' records and takes no lock."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from statistics import median

from train.build.workspace import Workspace
from train.intake.grain import MONTHS_IN
from train.jobs.database import database_finding
from train.plurals import counted
from train.sql import literal, parquet
from train.store.database.destination import Flags
from train.store.publish import manifest, tables_in
from train.store.runs import Run, live_run, settled_runs
from train.threads import connect_duckdb

# At most. A fiscal period has four to six weeks.
DAYS_IN = {"day": 1, "week": 7, "month": 31, "quarter": 92, "fiscal": 42}
GRACE_DAYS = 2
USUAL_CYCLES = 4
WAPE_FACTOR = 1.5
BIAS_MARGIN = 0.2


@dataclass(frozen=True)
class Limits:
    """None stands for a default that follows from the live forecast."""

    max_age: int | None
    min_volume: float
    max_wape: float | None
    max_bias: float | None
    periods: int | None
    max_missing: float = 0


@dataclass(frozen=True)
class Finding:
    name: str
    passed: bool | None
    """None where there is nothing to judge by."""
    message: str
    value: float | None = None
    limit: float | None = None


def check(workspace: Workspace, limits: Limits, today: date, database: Flags = None) -> list[Finding]:
    runs, live = settled_runs(workspace), live_run(workspace)
    if not live:
        return [Finding("published", False, f"{workspace.out} has no published forecast.")]
    forecasts = [run for run in runs if run.is_forecast and run.source == live.source]
    return [
        published(workspace, live),
        *([Finding("database", *found)] if (found := database_finding(workspace, database)) else []),
        last_run(runs, live),
        age(live, forecasts, limits.max_age, today),
        volume(live, forecasts, limits.min_volume),
        missing(live, limits.max_missing),
        *accuracy(workspace, live, forecasts, limits),
    ]


def published(workspace: Workspace, live: Run) -> Finding:
    if (folder := Path(manifest(workspace)["folder"])).resolve() != workspace.published.resolve():
        return Finding("published", False, f"the views still read {folder}. Run `python -m train runs publish`.")
    if not all((workspace.published / name).is_file() for name in ("forecasts.parquet", "forecasts.duckdb")):
        return Finding("published", False, "files are missing. Run `python -m train runs publish`.")
    return Finding("published", True, f"run {live.run_id} is live.")


def last_run(runs: list[Run], live: Run) -> Finding:
    ended = [run for run in runs if run.kind in ("forecast", "predict") and run.status != "running"]
    last = ended[-1] if ended else live
    return Finding("last_run", last.status == "succeeded", f"{last.run_id} {last.status}. {last.error or ''}".strip())


def age(live: Run, forecasts: list[Run], limit: int | None, today: date) -> Finding:
    grain = live.settings["grain"]
    if grain in DAYS_IN:
        start = date.fromisoformat(str(live.origin))
        if start > today:
            message = f"the known sales end on {start}, which is in the future. Correct that date, and run again."
            return Finding("age", False, message, (today - start).days, limit)
        since = last_day(start, grain)
        event = f"the known sales end on {since}"
        limit = (live.settings["delay"] + 1) * DAYS_IN[grain] + GRACE_DAYS if limit is None else limit
    else:
        since = datetime.fromisoformat(next(r for r in [*forecasts, live] if r.origin == live.origin).started_at).date()
        event = f"period {live.origin} first arrived on {since}"
    days = (today - since).days
    if limit is None:
        return Finding("age", None, f"{event}. Numbered periods need --max-age.", days)
    return Finding("age", days <= limit, f"{event}, {counted(days, 'day')} ago (limit {limit}).", days, limit)


def last_day(start: date, grain: str) -> date:
    if grain == "fiscal":
        return start + timedelta(weeks=4, days=-1)
    if grain not in MONTHS_IN:
        return start + timedelta(DAYS_IN[grain] - 1)
    years, month = divmod(start.month - 1 + MONTHS_IN[grain], 12)
    return date(start.year + years, month + 1, 1) - timedelta(1)


def volume(live: Run, forecasts: list[Run], limit: float) -> Finding:
    """The lowest of the periods that are new since the forecast before, each against its like in earlier cycles."""
    labels, units = list(live.input["volume"]), list(live.input["volume"].values())
    cycle, last = live.settings["cycle"], len(labels) - 1
    earlier = [labels.index(run.origin) for run in forecasts if run.origin in labels[:-1]]
    shares = {}
    for position in range(max(cycle, max(earlier, default=last - 1) + 1, last - cycle + 1), last + 1):
        if usual := median(units[position - cycle :: -cycle][:USUAL_CYCLES]):
            shares[labels[position]] = units[position] / usual
    if not shares:
        return Finding("volume", None, f"nothing usually sells in a period like {live.origin}.")
    label, share = min(shares.items(), key=lambda item: item[1])
    return Finding(
        "volume", share >= limit, f"{label} has {share:.0%} of its usual units (limit {limit:.0%}).", share, limit
    )


def missing(live: Run, limit: float) -> Finding:
    """The groups without sales that the run found, by their share of the usual units."""
    if not (found := live.input.get("missing")):
        return Finding("missing", None, f"run {live.run_id} did not look for missing groups. The next one will.")
    message = f"no sales for {found['groups']}." if found["groups"] else "no shop or other group has gone missing."
    return Finding("missing", found["share"] <= limit, message, found["share"], limit)


def accuracy(workspace: Workspace, live: Run, forecasts: list[Run], limits: Limits) -> list[Finding]:
    tables, periods = tables_in(workspace.published), limits.periods or live.settings["cycle"]
    # Of several forecasts from one origin, the one that was live last is the one that people used.
    used = {run.origin: run.run_id for run in sorted(forecasts, key=lambda run: str(run.live_at))}
    replaced = [run.run_id for run in forecasts if used[run.origin] != run.run_id]
    wape = bias = None
    with connect_duckdb() as connection:
        if {"forecast_accuracy", "holdout_scores"} <= set(tables):
            recent = f"""
                from {parquet(tables["forecast_accuracy"])}
                where target_period <= {literal(live.origin)} and not list_contains(?::varchar[], run_id)
                qualify dense_rank() over (order by target_period desc) <= {periods}
            """
            totals = f"select sum(mae * row_count), sum(forecast - actual), sum(actual) from ({recent})"
            absolute, signed, actual = connection.execute(totals, [replaced]).fetchall()[0]
            wape, bias = (absolute / actual, signed / actual) if actual else (None, None)
        if wape is None or bias is None:
            return [Finding(name, None, "no sales have arrived for a forecast yet.") for name in ("wape", "bias")]
        holdout_wape, holdout_bias = connection.execute(f"""
            select coalesce(max(wape), 1), coalesce(max(abs(bias)), 0)
            from {parquet(tables["holdout_scores"])}
            where model = 'shelfcast' and slice = 'all'
        """).fetchall()[0]
    max_wape = WAPE_FACTOR * holdout_wape if limits.max_wape is None else limits.max_wape
    max_bias = holdout_bias + BIAS_MARGIN if limits.max_bias is None else limits.max_bias
    span = f"over the last {counted(periods, 'scored period')}"
    return [
        Finding("wape", wape <= max_wape, f"{wape:.1%} {span} (limit {max_wape:.1%}).", wape, max_wape),
        Finding(
            "bias", abs(bias) <= max_bias, f"{bias:+.1%} {span} (limit {max_bias:.1%} either way).", bias, max_bias
        ),
    ]
