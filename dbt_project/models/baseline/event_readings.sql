-- The periods to read for each phase of each occurrence: its own, and ordinary ones on the same weekdays before and after.
{% set settings = settings() %}
{{ config(enabled=settings.has_events) }}
{% set cycle, reach = settings.cycle, settings.ordinary_cycles %}

-- Only what is over before any backtest fold is read.
with past as (

    select event_periods.*
    from {{ ref('shelfcast', 'event_periods') }} as event_periods
    cross join {{ ref('shelfcast', 'timeline') }} as timeline
    where event_periods.felt_until + {{ settings.event_known_after }} <= timeline.cutoff - {{ settings.oldest_fold_age }}

),

-- A period counts by the square of its share, so that those which lie wholly in the phase decide.
own as (

    select
        *,
        share * share as weight,
        sum(share) over (partition by place, period) as event_share
    from past

),

around as (

    select
        past.*,
        past.period + {{ cycle }} * (steps.n + cast(case
            when steps.n < 0 then -floor((past.period - past.felt_from) / {{ cycle }})
            else floor((past.felt_until - past.period) / {{ cycle }})
        end as int)) as ordinary_period
    from past
    inner join {{ integers(-reach, reach) }} as steps on steps.n <> 0

),

ordinary as (

    select
        place,
        name,
        first_period,
        phase,
        ordinary_period as period,
        sum(share) as weight
    from around
    where ordinary_period >= (select timeline.first_period from {{ ref('shelfcast', 'timeline') }} as timeline) and not exists (
        select 1
        from {{ ref('shelfcast', 'event_periods') }} as other
        where other.place = around.place and other.period = around.ordinary_period and (other.is_long or other.name = around.name)
    )
    group by place, name, first_period, phase, ordinary_period

),

readings as (

    select
        place,
        name,
        first_period,
        phase,
        period,
        weight as event_weight,
        0e0 as ordinary_weight,
        event_share
    from own

    union all

    select
        place,
        name,
        first_period,
        phase,
        period,
        0e0 as event_weight,
        weight as ordinary_weight,
        0e0 as event_share
    from ordinary

)

select
    readings.*,
    cast(dense_rank() over (order by readings.place, readings.name, readings.first_period, readings.phase) as int) as reading_id,
    {%- if settings.has_special_days %}
    -- What the whole place did on a single day is for special_days to forecast.
    coalesce(1 + place_days.departure, 1) as day_lift
from readings
left join {{ ref('shelfcast', 'place_days') }} as place_days on readings.place = place_days.place and readings.period = place_days.period
    {%- else %}
    1e0 as day_lift
from readings
    {%- endif %}
