"""The columns that are known ahead: what the forecast takes them to be, beside what they were."""

from typing import Any

from train.report.layout import Panel, Table
from train.report.published import Published
from train.report.wording import MINUS, MISSING, percent
from train.sql import quoted

COMMONEST = 3


def known_ahead(published: Published) -> Panel | None:
    if not published.known_columns:
        return None
    length = len(published.ahead)
    (recent,) = published.lists(
        f"select period from rollups where attribute = 'total' and not is_forecast order by 1 desc limit {length}"
    )
    rows = [
        [name, *(summary(published, name, periods) for periods in (recent, published.ahead))]
        for name in published.known_columns
    ]
    span = published.calendar.count(length)
    table = Table(["Column", f"Last {span}", f"Next {span}"], rows, text_columns=3)
    note = "The mean over all series, where yes is 1 and no is 0, or the commonest values. `whatif` tries others."
    return Panel("Known ahead", note, {"": table}, wide=True)


def summary(published: Published, name: str, periods: list[Any]) -> str:
    values = f"select {quoted(name)} as known from history_and_forecast where period in ? and known is not null"
    if not published.known_columns[name]:
        (mean,) = published.row(f"select avg(known) from ({values})", periods)
        return MISSING if mean is None else f"{mean:z,.2f}".replace("-", MINUS)
    shares = published.rows(
        f"""
        select known, count(*) / sum(count(*)) over () as share from ({values})
        group by known order by share desc, known limit {COMMONEST}
        """,
        periods,
    )
    return ", ".join(f"{value} ({percent(share)})" for value, share in shares) or MISSING
