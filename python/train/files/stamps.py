"""Part a time stamp into its day, its time of day and its zone, and move it to the shop's zone."""

from datetime import datetime
from zoneinfo import ZoneInfo, available_timezones

from train.files.cells import Cells, narrow
from train.sql import literal

TIME = r"(\d\d?)[:.](\d\d)(?:[:.]\d\d(?:[.,]\d+)?)? ?(?:([ap])\.?m\b\.?)?"
ZONE = r" ?(?:([a-z]+(?:/[-\w]+)+|[a-z]{1,5})? ?([-+]\d\d?(?::?\d\d)?)?)(?: [a-z]{3,5}| ?\(.*\)|\[.*\])?"
STAMP = rf"(?i)^(.*?\d.*?|.*)(?:(?:,? +(?:at +)?|T|_){TIME}{ZONE})?$"
# Hours ahead of UTC. Names with several meanings, such as CST and IST, count only as the shop's own.
OFFSETS = {
    **{"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2},
    **{"EET": 2, "EEST": 3, "MSK": 3, "SAST": 2, "SGT": 8, "HKT": 8, "JST": 9, "KST": 9, "AWST": 8, "ACST": 9.5},
    **{"ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "BRT": -3, "EDT": -4, "EST": -5, "CDT": -5},
    **{"MDT": -6, "MST": -7, "PDT": -7, "PST": -8, "AKDT": -8, "AKST": -9, "HST": -10},
}
NORTH_AMERICAN = {"CST": -6, "AST": -4, "ADT": -3}
# Words that follow a time of day and name no zone.
O_CLOCK = "('', 'UHR', 'UUR', 'H', 'HRS')"


def split_stamps(cells: Cells) -> None:
    """Make the table `<name>_parts`, with `day_text`, `minutes`, and the `zone` or `minutes_ahead` of UTC."""
    cells.db.execute(rf"""
        create table {cells.name}_parts as
        with plain as (select cell, place, repeats, {narrow("cell")} as text from {cells.name}),
        spelled as (
            select cell, place, repeats,
                case
                    when regexp_full_match(text, '(19|20)\d{{12}}')
                        then text[:8] || ' ' || text[9:10] || ':' || text[11:12]
                    when regexp_full_match(text, '1\d{{9}}(\d{{3}})?')
                        then strftime(make_timestamp(try_cast(text[:10] as bigint) * 1000000), '%Y-%m-%d %H:%MZ')
                    -- Excel keeps the time of day as the fraction of its serial number.
                    when regexp_full_match(text, '\d{{5}}[.,]\d+') then text[:5] || strftime(
                        timestamp '2000-01-01' + to_seconds(86399 * try_cast('0.' || text[7:] as double)), ' %H:%M')
                    -- Unix and Java put the year last: Mon Jan 1 15:04:05 PST 2024.
                    when regexp_matches(text, ':\d\d( \S+)? \d{{4}}$')
                        then regexp_replace(text, '^(.*?)( \d\d?:.*)( \d{{4}})$', '\1\3\2')
                    else regexp_replace(text, '^(\d{{6}}|\d{{8}})\.0+$', '\1')
                end as text
            from plain
        ),
        split as (
            select *, regexp_extract(text, '{STAMP}', ['day', 'hour', 'minute', 'half', 'zone', 'offset']) as part
            from spelled
        ),
        named as (
            select *, coalesce(try_cast(part.hour as integer), 0) as hours,
                regexp_extract(part.offset, '^(.)(\d\d??):?(\d\d)?$', ['sign', 'hours', 'minutes']) as ahead
            from split
        )
        select cell, place, repeats, part.day as day_text,
            case when part.offset = '' and upper(part.zone) not in {O_CLOCK} then part.zone end as zone,
            least(1439, coalesce(try_cast(part.minute as integer), 0)
                + 60 * case lower(part.half) when 'a' then hours % 12 when 'p' then hours % 12 + 12 else hours end
            ) as minutes,
            case when ahead.sign = '-' then -1 else 1 end
                * (60 * try_cast(ahead.hours as integer) + coalesce(try_cast(ahead.minutes as integer), 0))
                as minutes_ahead
        from named
    """)


def in_shop_time(cells: Cells, written: str, shop_zone: str) -> str:
    """SQL for the time `written` in the shop's zone. A stamp that names no zone is taken as it stands."""
    parts = f"{cells.name}_parts"
    own = {datetime(2024, month, 1, tzinfo=ZoneInfo(shop_zone)).tzname() for month in (1, 7)}
    offsets = OFFSETS | (NORTH_AMERICAN if shop_zone.startswith(("America/", "US/", "Canada/")) else {})
    instants = f"when minutes_ahead is not null then timezone('UTC', {written} - to_minutes(minutes_ahead))"
    for (zone,) in cells.db.execute(f"select distinct zone from {parts} where zone is not null").fetchall():
        is_zone = f"zone = {literal(zone)}"
        if zone.upper() in own - {"GMT", "UTC"}:
            continue
        if zone.upper() in offsets:
            instants += (
                f" when {is_zone} then timezone('UTC', {written} - to_minutes({offsets[zone.upper()] * 60:.0f}))"
            )
        elif "/" in zone and zone in available_timezones():
            instants += f" when {is_zone} then timezone({literal(zone)}, {written})"
        else:
            cells.refuse(
                parts, is_zone, "names a zone of no certain offset. Leave out --timezone to read it as written."
            )
    return f"coalesce(timezone({literal(shop_zone)}, case {instants} end), {written})"


def midnights_in_utc(cells: Cells) -> list[str]:
    """A warning where every stamp is in UTC and at one late hour, or at two that summer time would explain."""
    in_utc = "coalesce(minutes_ahead = 0, upper(zone) in ('Z', 'UTC', 'GMT'), false)"
    parts = f"{cells.name}_parts"
    times = cells.db.execute(f"select distinct minutes from {parts} where {in_utc} limit 3").fetchall()
    late = sorted(minutes or 1440 for (minutes,) in times)
    if not late or late in ([720], [1440]) or late[0] < 600 or late[0] % 15 or late[-1] - late[0] not in (0, 60):
        return []
    found = cells.first(parts, f"{in_utc} and minutes = {late[0]}")
    if not found or found[2] < 3:
        return []
    return [
        f"{cells.describe(*found[:2])} looks like a local midnight written in UTC, which lands a day early. "
        "If it is, pass the shop's --timezone, such as Europe/Berlin."
    ]
