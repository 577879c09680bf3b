-- Each time that an event took place at each place: a run of periods under one name. Days are counted from 1970.
{% set settings = settings() %}
{{ config(enabled=settings.has_events) }}
{# From two weeks on, an event is a time of its own and no longer a few special days. #}
{% set long_days = 14 %}
{# An event on a fixed weekday shifts by up to a week from year to year. One that follows the moon shifts by up to 35 days. #}
{% set fixed_shift, greatest_shift = 7, 45 %}

with listed as (

    select
        place,
        name,
        period,
        min(first_day) as first_day,
        max(last_day) as last_day
    from {{ ref('shelfcast', 'events') }}
    group by place, name, period

),

numbered as (

    select
        *,
        period - row_number() over (partition by place, name order by period) as run
    from listed

),

runs as (

    select
        place,
        name,
        min(period) as first_period,
        max(period) as last_period,
        min(first_day) as first_day,
        max(last_day) as last_day,
        -- A list with one date for each of several weeks or months means the whole of each.
        bool_and(first_day = last_day) and max(last_day) - min(first_day) >= {{ fixed_shift }} as fills_periods
    from numbered
    group by place, name, run

),

shifted as (

    select
        place,
        name,
        first_period,
        last_period,
        case when fills_periods then {{ first_day_of('first_period') }} else first_day end as first_day,
        case when fills_periods then {{ first_day_of('last_period + 1') }} - 1 else last_day end as last_day,
        abs(first_day - lag(first_day) over (partition by place, name order by first_period) - 365) as shift
    from runs
    -- What goes on for over a year is no event.
    where last_period - first_period < {{ settings.year }}

)

select
    place,
    name,
    first_period,
    last_period,
    first_day,
    last_day,
    avg(last_day - first_day + 1) over same_event >= {{ long_days }} as is_long,
    coalesce(max(shift) over same_event <= 1, true) as keeps_its_date,
    coalesce(max(shift) over same_event <= {{ fixed_shift }}, false) as is_fixed,
    coalesce(max(case when shift <= {{ greatest_shift }} then shift end) over same_event > {{ fixed_shift }}, false)
    and avg(cast(shift <= {{ greatest_shift }} as int)) over same_event > 0.5 as moves
from shifted
window same_event as (partition by place, name)
