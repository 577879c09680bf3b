"""Warn where the rows stand for other periods than they are taken for."""

from statistics import median, median_low

from train.intake.grain import Calendar, steps
from train.intake.job import DayTotal, Import

# The days from one total to the next, and how many such steps in a row are no chance.
TOTALS = {"month": (range(28, 32), 3), "week": (range(7, 8), 5)}


def warn_of_spacing(job: Import, calendar: Calendar, days: list[DayTotal]) -> None:
    warn, source, grain = job.summary.warnings.append, calendar.source, calendar.grain
    if change := _change_of_spacing(days, grain):
        warn(change)
    elif source == "week" and len({day.weekday() for day in calendar.days}) > 1:
        anchor = f" from {calendar.week_start.title()}" if grain == "week" else ""
        warn(f"Not all dates fall on one weekday. Each counts for the week{anchor} that holds it: see --week-start.")
    if calendar.better_grain:
        warn(f"The dates fit --grain {calendar.better_grain}. By {grain}, the periods come out uneven.")
    elif (source, grain) == ("week", "month"):
        warn("Each week counts for the month of its date, so months hold four or five.")


def _change_of_spacing(days: list[DayTotal], grain: str) -> str | None:
    for unit, (lengths, fewest) in TOTALS.items():
        if grain not in ("day", "week") or grain == unit:
            continue
        for in_turn in (days, days[::-1]):
            gaps = [abs(gap) for gap in steps([day.day for day in in_turn])]
            count = next((n for n, gap in enumerate(gaps) if gap not in lengths), len(gaps))
            if count < fewest or len(gaps) - count < 3 or median_low(gaps[count:]) > lengths[0] / 2:
                continue
            coarse, fine = median(day.sold for day in in_turn[:count]), median(day.sold for day in in_turn[count + 1 :])
            if coarse <= 2 * fine:
                continue
            # The date at the seam may be a total or the first of the finer ones.
            edge = in_turn[count + (in_turn[count].sold > (coarse + fine) / 2)].day
            side, bound = ("before", "--since") if in_turn is days else ("after", "--until")
            return (
                f"The rows {side} {edge} are totals of a {unit}, and each would count for one {grain}. "
                f"Pass {bound} {edge}, or --grain {unit}."
            )
    return None
