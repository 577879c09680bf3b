"""The series whose forecasts differ most from their recent sales."""

from train.report.layout import Panel, Section, Table
from train.report.published import Published
from train.report.wording import change, number, percent

MOVERS = 8


def movers(published: Published) -> Section:
    last = published.calendar.count(len(published.ahead))
    panels: list[Panel | None] = []
    for title, sign in (("Biggest expected risers", 1), ("Biggest expected fallers", -1)):
        found = published.rows(
            f"""
            select series_key, recent_units, forecast_units from series_summary where {sign} * expected_change >= 0.5
            order by {sign} * expected_change desc, series_key limit {MOVERS}
            """
        )
        rows = [
            [key, number(old), number(new), number(new - old, "+"), percent(change(new, old), "+")]
            for key, old, new in found
        ]
        table = Table([published.key_names, "Recent", "Forecast", "Change", "%"], rows, of_series=True)
        panels.append(Panel(title, f"Units, against the pace of the last {last}.", {"": table} if rows else {}))
    return Section("series", "Series by series", panels=panels)
