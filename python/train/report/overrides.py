"""The forecasts that a planner has overridden, with their reasons, and whether earlier overrides helped."""

from datetime import date
from typing import Any

from train.report.layout import Panel, Section, Table
from train.report.published import Published
from train.report.wording import Calendar, Period, change, number, percent

MOST_ROWS = 50


def overrides(published: Published) -> Section:
    return Section("overrides", "Overrides", panels=[in_force(published), outcomes(published)])


def in_force(published: Published) -> Panel | None:
    if not published.has("applied_overrides"):
        return None
    found = published.rows("""
        select picks, first_date, last_date, units, factor, reason, model_forecast, forecast
        from applied_overrides order by abs(forecast - model_forecast) desc nulls last, first_date, override_id
    """)
    rows = [
        [described(*override), number(model), number(final), percent(change(final, model), "+")]
        for *override, model, final in found[:MOST_ROWS]
    ]
    note = "Units that each sets within the horizon, the largest change first. A dash marks one that sets none there."
    table = Table(["Override", "Model", "Final", "%"], rows)
    return Panel("In this forecast", note + cut_short(len(found), "applied_overrides"), {"": table}, wide=True)


def outcomes(published: Published) -> Panel | None:
    if not published.has("override_accuracy"):
        return None
    found = published.rows("""
        select picks, first_date, last_date, units, factor, reason, helped, model_forecast, forecast, actual
        from override_accuracy order by first_date desc, picks, last_date, units, factor
    """)
    rows = [
        [described(*override), "Yes" if helped else "No", number(model), number(final), number(actual)]
        for *override, helped, model, final, actual in found[:MOST_ROWS]
    ]
    (helpful,) = published.row("select count_if(helped) from override_accuracy")
    note = f"{helpful:,} of {len(found):,} came closer than the model to the units sold so far. The latest come first."
    table = Table(["Override", "Helped", "Model", "Final", "Sold"], rows, text_columns=2)
    return Panel("Did they help?", note + cut_short(len(found), "override_accuracy"), {"": table}, wide=True)


def described(
    picks: str, first: Period, last: Period, units: float | None, factor: float | None, reason: str | None
) -> str:
    """One cell, so that the figures beside it fit on a phone."""
    days = Calendar("day" if isinstance(first, date) else "number").span(first, last)
    amount = f"{units:,.10g} units" if units is not None else f"\N{MULTIPLICATION SIGN} {factor:g}"
    return (f"{reason}: " if reason else "") + f"{amount} for {picks}, {days}"


def cut_short(count: int, table: str) -> str:
    return f" These are {MOST_ROWS} of {count:,}, and the table {table} has them all." if count > MOST_ROWS else ""


def override_marks(published: Published, keys: list[str]) -> dict[str, dict[str, list[Any]]]:
    """For each of these series that is overridden: the periods, the model's forecast in them, and the reasons."""
    if not published.has("overridden_forecasts"):
        return {}
    found = published.rows(
        """
        with marked as (
            select series_key, target_period, round(any_value(model_forecast), 2) as model,
                coalesce(string_agg(distinct reason, '; ' order by reason), 'No reason given') as reasons
            from overridden_forecasts semi join (select unnest(?::varchar[]) as series_key) using (series_key)
            group by all
        )
        select series_key, list(target_period order by target_period), list(model order by target_period),
            list(reasons order by target_period)
        from marked group by series_key
        """,
        keys,
    )
    return {key: {"periods": periods, "model": model, "reasons": reasons} for key, periods, model, reasons in found}
