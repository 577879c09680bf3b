-- The ways in which a day can come round again: by an event and the days to it, by Easter, by its date,
-- as the same weekday of the year, and by its place in the month.
{% set settings = settings() %}
{{ config(enabled=settings.has_special_days) }}
{# From Palm Saturday to Easter Tuesday, and then Carnival, Ascension, Whit Monday and Corpus Christi. #}
{% set goes_by_easter = 'from_easter between -8 and 2 or from_easter in (-48, -47, 39, 50, 60)' %}
{# The last three days of a month are counted from its end. #}
{% set day_of_month = 'case when day(last_day(label)) - day(label) < 3 then day(label) - day(last_day(label)) else day(label) end' %}

with days as (

    select
        periods.period,
        periods.label,
        periods.period - easters.easter as from_easter
    from {{ ref('shelfcast', 'periods') }} as periods
    inner join {{ ref('shelfcast', 'buckets') }} as buckets on periods.period = buckets.period
    inner join {{ ref('shelfcast', 'easters') }} as easters on year(periods.label) = easters.year_number

),

places as (

    select distinct place from {{ ref('shelfcast', 'series') }}

),

calendar as (

    select
        places.place,
        days.*,
        {{ goes_by_easter }} as goes_by_easter
    from days
    cross join places

),

-- An event that lasts several days is one event: its days are all day 0. A long one has a lift for each series instead.
-- The days from 3 before an event that keeps to no date until the day after it do not go by their date.
near_events as (
    {% if settings.has_events %}
    select
        events.place,
        events.period + steps.n as period,
        events.name,
        min_by(steps.n, abs(steps.n + 0.1)) as from_event,
        bool_or(not occurrences.keeps_its_date and events.kind <> 'benefit' and steps.n between -3 and 1) as hides_the_date
    from {{ ref('shelfcast', 'events') }} as events
    inner join {{ ref('shelfcast', 'event_occurrences') }} as occurrences
        on events.place = occurrences.place and events.name = occurrences.name
        and events.period between occurrences.first_day and occurrences.last_day
    inner join {{ integers(-14, 7) }} as steps on occurrences.moves or steps.n between -7 and 3
    where not occurrences.is_long
    group by events.place, events.period + steps.n, events.name
    {% else %}
    select
        place,
        period,
        '' as name,
        0 as from_event,
        false as hides_the_date
    from calendar
    where false
    {% endif %}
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
    concat(month(label), '/', {{ day_of_month }}) as name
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
    cast({{ day_of_month }} as string) as name
from calendar
