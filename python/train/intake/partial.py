"""Notice a first or last period that the export covers only in part."""

from datetime import date, datetime, timedelta
from statistics import median

from train.intake.grain import DAY, Calendar
from train.intake.job import Import

# The last day is compared with the same weekday in this many earlier weeks.
WEEKS_COMPARED = 6
EARLY_BY = timedelta(hours=2)

# For each date: its latest time stamp, and the units sold.
Days = dict[date, tuple[datetime, float]]


def first_whole_day(job: Import, calendar: Calendar) -> date:
    """Where history starts. A first week or month that lacks more than a holiday would read as a slump."""
    first = calendar.days[0]
    start, following = calendar.start_of(first), calendar.after(first)
    if calendar.source == calendar.grain or len(calendar.periods) < 3:
        return first
    least = 1 if calendar.source == "month" else max(2, calendar.dates_due(start, following) / 6)
    if calendar.dates_due(start, first) < least:
        return first
    job.summary.lines.append(f"Left out: the {calendar.unit} of {start}, because sales begin only on {first}.")
    return following


def partial_period(job: Import, calendar: Calendar, days: Days, warn_if_low: bool) -> date | None:
    """The start of the last period, if its sales are to be left out of the history."""
    o, last = job.options, calendar.days[-1]
    start = calendar.start_of(last)
    if o.last_period == "complete" or o.delay or len(calendar.periods) < 2:
        return None
    reason = "--last-period says so" if o.last_period == "partial" else _proof(calendar, days)
    period = f"The last {calendar.unit}, {start},"
    cutoff = o.bound("cutoff")
    if reason and isinstance(cutoff, date) and cutoff >= start:
        job.summary.warn_every_run(f"{period} looks partial ({reason}), but --cutoff keeps it.")
        return None
    if reason:
        job.summary.warn_every_run(
            f"{period} looks partial ({reason}), so it is forecast rather than learnt from. "
            "Pass --last-period complete to keep it."
        )
        return start
    usual = [days[day][1] for day in _comparable(calendar, days)]
    if warn_if_low and len(usual) >= 3 and days[last][1] < min(median(usual) / 2, min(usual)):
        job.summary.warn_every_run(
            f"{period} may be partial: {days[last][1]:,.0f} units on {last}, where {median(usual):,.0f} is usual. "
            "If it is, pass --last-period partial."
        )
    return None


def warn_of_earlier_supply(job: Import, partial: date) -> None:
    """An export of today's stock and open orders does not fit a cutoff that has moved back before `partial`."""
    if job.options.stock or job.options.incoming_file:
        job.summary.warn_every_run(
            f"Orders therefore need the stock at the end of {partial - DAY}, and every delivery from {partial} on, "
            "even one that has arrived since. Stock in the sales is read as of that day. In an attribute file it must "
            "be that day's too, or the sales since then are taken off twice."
        )


def _comparable(calendar: Calendar, days: Days) -> list[date]:
    if calendar.source != "day":
        return calendar.days[-WEEKS_COMPARED - 1 : -1]
    return [day for n in range(1, WEEKS_COMPARED + 1) if (day := calendar.days[-1] - 7 * n * DAY) in days]


def _proof(calendar: Calendar, days: Days) -> str | None:
    last = calendar.days[-1]
    if calendar.source != calendar.grain and calendar.dates_due(last + DAY, calendar.after(last)) >= 1:
        return f"its sales end on {last}"
    closing = [datetime.combine(last, days[day][0].time()) for day in _comparable(calendar, days)]
    # Closing times tell something only where they keep within a few hours of each other.
    if calendar.source == "day" and len(closing) >= 3:
        early = min(closing) - days[last][0]
        if early > max(EARLY_BY, (max(closing) - min(closing)) / 2):
            return f"its sales end at {days[last][0]:%H:%M}, and otherwise at {min(closing):%H:%M} or later"
    return None
