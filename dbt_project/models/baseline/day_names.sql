-- The ways in which a day can come round again: by an event and the days to it, by Easter, by its date,
-- as the same weekday of the year, and by its place in the month.
{% set settings = settings() %}
{{ config(enabled=settings.has_special_days) }}

with days as (

    select
        periods.period,
        periods.label,
        year(periods.label) as year_number,
        year(periods.label) % 19 as golden,
        floor(year(periods.label) / 100) as century
    from {{ ref('shelfcast', 'periods') }} as periods
    inner join {{ ref('shelfcast', 'cycles') }} as cycles on periods.period = cycles.period

),

-- Gauss' rule for the full moon of spring, in days after 21 March.
moons as (

    select
        *,
        (19 * golden + 15 + century - floor(century / 4) - floor((8 * century + 13) / 25)) % 30 as moon,
        {{ dbt.datediff("date '1970-01-01'", 'make_date(year_number, 3, 21)', 'day') | trim }} as equinox
    from days

),

full_moons as (

    select
        *,
        equinox + moon - case when moon = 29 or (moon = 28 and golden > 10) then 1 else 0 end as full_moon
    from moons

),

-- Easter is the Sunday after it. Day 3 of 1970 was a Sunday.
with_easter as (

    select
        period,
        label,
        cast(period - (full_moon + 7 - ((full_moon - 3) % 7 + 7) % 7) as int) as from_easter
    from full_moons

),

places as (

    select distinct place from {{ ref('shelfcast', 'series') }}

),

calendar as (

    select
        places.place,
        with_easter.*,
        from_easter between -8 and 2 or from_easter in (-48, -47, 39, 50, 60) as goes_by_easter
    from with_easter
    cross join places

),

events as (
    {% if 'events' in settings.tables %}
    select
        events.place,
        events.period,
        events.name,
        min(month(periods.label) * 100 + day(periods.label)) over (partition by events.name)
        < max(month(periods.label) * 100 + day(periods.label)) over (partition by events.name)
        and events.kind <> 'benefit' as moves
    from {{ ref('shelfcast', 'events') }} as events
    inner join {{ ref('shelfcast', 'periods') }} as periods on events.period = periods.period
    {% else %}
    select
        place,
        period,
        '' as name,
        false as moves
    from calendar
    where false
    {% endif %}
),

-- An event that lasts several days is one event: its days are all day 0.
near_events as (

    select
        events.place,
        events.period + steps.n as period,
        events.name,
        min_by(steps.n, abs(steps.n + 0.1)) as from_event,
        bool_or(events.moves and steps.n between -3 and 1) as hides_the_date
    from events
    cross join {{ integers(-7, 3) }} as steps
    group by events.place, events.period + steps.n, events.name

),

dated as (

    select calendar.*
    from calendar
    where not calendar.goes_by_easter and not exists (
        select 1
        from near_events
        where near_events.place = calendar.place and near_events.period = calendar.period and near_events.hides_the_date
    )

)

select
    place,
    period,
    'event' as kind,
    concat(name, ' ', from_event) as name
from near_events

union all

select
    place,
    period,
    'Easter' as kind,
    cast(from_easter as string) as name
from calendar
where goes_by_easter

union all

select
    place,
    period,
    'date' as kind,
    concat(month(label), '-', day(label)) as name
from dated

union all

select
    place,
    period,
    'weekday' as kind,
    concat(month(label), ' ', cast(floor((day(label) - 1) / 7) as int), ' ', period % 7) as name
from dated

union all

select
    place,
    period,
    'month' as kind,
    cast(case when day(last_day(label)) - day(label) < 3 then day(label) - day(last_day(label)) else day(label) end as string) as name
from calendar
