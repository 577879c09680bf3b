"""Type a column of dates, deciding on the whole column whether the day or the month comes first."""

import re
from collections.abc import Collection
from datetime import date
from itertools import pairwise

import pyarrow as pa

from train.errors import ShelfcastError
from train.files.cells import Cells, narrow
from train.files.layout import Dialect
from train.files.spellings import ORDERS, readings

# The day, then a time of day and an offset from UTC if there are any.
STAMP = (
    r"(?i)^(.*?\d.*?|.*)(?:(?:,? +(?:at +)?|T|_)(\d\d?)[:.](\d\d)(?:[:.]\d\d(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)?"
    r" ?(z|utc|gmt|[-+]\d\d(?::?\d\d)?)?)?$"
)
ORDER_NAMES = {"dmy": "day-first", "mdy": "month-first", "ymd": "year-first"}


def type_dates(cells: Cells, dialect: Dialect, likely_order: str | None) -> tuple[str | None, list[str]]:
    """Make the typed table of time stamps, NULL where a cell is no date. Return the order found, and notes."""
    _split_stamps(cells)
    parts = f"{cells.name}_parts"
    texts = cells.db.execute(f"select day_text, min(place) from {parts} group by 1 order by 2").fetchall()
    read = {text: readings(text, dialect.date_format) for text, _ in texts if text}
    days = {order: {text: days[order] for text, days in read.items() if order in days} for order in ORDERS}
    orders = _possible_orders(days, dialect.date_format)
    notes = []
    if differing := [(place, text) for text, place in texts if len({days[o].get(text) for o in orders}) > 1]:
        place, text = differing[0]
        orders = [_settle(cells, days, orders, likely_order, place, text)]
        notes.append(
            f"{cells.describe(place, text)} is read {ORDER_NAMES[orders[0]]}, as {days[orders[0]].get(text)}, "
            "which fits the other dates. If that is wrong, pass --date-format."
        )
    chosen = days[orders[0]]
    cells.db.register(
        "days", pa.table({"day_text": pa.array(chosen, pa.string()), "day": pa.array(chosen.values(), pa.date32())})
    )
    value = "day + to_minutes(minutes)"
    if dialect.timezone:
        instant = f"timezone('UTC', {value} - to_minutes(minutes_ahead))"
        value = f"coalesce(timezone($zone, {instant}), {value})"
    cells.db.execute(
        f"create table {cells.typed} as select cell, {value} as value from {parts} left join days using (day_text)",
        {"zone": dialect.timezone} if dialect.timezone else {},
    )
    return orders[0] if len(orders) == 1 else None, notes


def type_periods(cells: Cells) -> None:
    number = rf"regexp_extract({narrow('cell')}, '^(?:\p{{L}}+[ _]?)?(\d+)(\.0+)?$', 1)"
    cells.db.execute(f"create table {cells.typed} as select cell, try_cast({number} as int) as value from {cells.name}")


def _split_stamps(cells: Cells) -> None:
    cells.db.execute(rf"""
        create table {cells.name}_parts as
        with plain as (select cell, place, {narrow("cell")} as text from {cells.name}),
        spelled as (
            select cell, place,
                case
                    when regexp_full_match(text, '(19|20)\d{{12}}')
                        then text[:8] || ' ' || text[9:10] || ':' || text[11:12]
                    when regexp_full_match(text, '1\d{{9}}(\d{{3}})?')
                        then strftime(make_timestamp(try_cast(text[:10] as bigint) * 1000000), '%Y-%m-%d %H:%MZ')
                    -- Excel keeps the time of day as the fraction of its serial number.
                    when regexp_full_match(text, '\d{{5}}[.,]\d+') then text[:5] || strftime(
                        timestamp '2000-01-01' + to_seconds(86399 * try_cast('0.' || text[7:] as double)), ' %H:%M')
                    else regexp_replace(text, '^(\d{{6}}|\d{{8}})\.0+$', '\1')
                end as text
            from plain
        ),
        split as (
            select cell, place, regexp_extract(text, '{STAMP}', ['day', 'hour', 'minute', 'half', 'zone']) as part
            from spelled
        ),
        named as (
            select *, coalesce(try_cast(part.hour as integer), 0) as hours, replace(part.zone, ':', '') as ahead
            from split
        )
        select cell, place, part.day as day_text,
            least(1439, coalesce(try_cast(part.minute as integer), 0)
                + 60 * case lower(part.half) when 'a' then hours % 12 when 'p' then hours % 12 + 12 else hours end
            ) as minutes,
            case
                when ahead[1] in ('+', '-') then
                    60 * try_cast(ahead[:3] as integer) + coalesce(try_cast(ahead[1] || '0' || ahead[4:] as integer), 0)
                when ahead <> '' then 0
            end as minutes_ahead
        from named
    """)


def _possible_orders(days: dict[str, dict[str, date]], date_format: str | None) -> list[str]:
    if date_format:
        order = "".join(re.findall("%([dmy])", date_format.lower().replace("%b", "%m")))[:3]
        if order in ORDERS:
            return [order]
    most = max(map(len, days.values()))
    orders = [order for order in ORDERS if len(days[order]) == most]
    # Reading the day as the year, or the year as the day, scatters a few weeks over decades.
    spans = {order: (max(days[order].values()) - min(days[order].values())).days for order in orders if most}
    return [order for order in orders if not most or spans[order] <= 4 * min(spans.values()) + 5 * 365]


def _settle(
    cells: Cells, days: dict[str, dict[str, date]], orders: list[str], likely: str | None, place: int, text: str
) -> str:
    if likely in orders:
        return likely
    regular = [order for order in orders if _is_regular(set(days[order].values()))]
    if len(regular) == 1:
        return regular[0]
    mark = next((c for c in text if not c.isdigit()), "")
    year = "%Y" if re.search(r"\d{4}", text) else "%y"
    formats = [mark.join(year if part == "y" else f"%{part}" for part in order) for order in orders]
    raise ShelfcastError(
        f"{cells.describe(place, text)} could be {' or '.join(ORDER_NAMES[order] for order in orders)}, "
        f"and no value settles it.\nPass {' or '.join(f'--date-format {form!r}' for form in formats)}."
    )


def _is_regular(days: Collection[date]) -> bool:
    """More than a dozen dates, all a week or all a month apart. No wrong reading does that by chance."""
    steps = {(later - earlier).days for earlier, later in pairwise(sorted(days))}
    return len(days) > 12 and (steps == {7} or steps <= {28, 29, 30, 31})
