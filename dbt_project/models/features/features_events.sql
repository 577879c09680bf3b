-- Holidays and events at the series' own place, on and around the target period.
{% do family('events') %}

with places as (

    select distinct place from {{ ref('shelfcast', 'series') }}

),

marked as (

    select
        places.place,
        periods.period,
        count(case when events.kind = 'holiday' then 1 end) as holidays,
        count(case when events.kind = 'benefit' then 1 end) as benefit_days,
        min(case when events.kind <> 'benefit' then events.name end) as event_name,
        min(case when events.kind <> 'benefit' then events.kind end) as event_kind
    from places
    cross join {{ ref('shelfcast', 'periods') }} as periods
    left join {{ ref('shelfcast', 'events') }} as events on places.place = events.place and periods.period = events.period
    group by places.place, periods.period

)

select
    place,
    period,
    holidays,
    benefit_days,
    event_name,
    event_kind,
    min(case when event_name is not null then period end) over (
        partition by place order by period rows between 1 following and 7 following
    ) - period as until_event,
    period - max(case when event_name is not null then period end) over (
        partition by place order by period rows between 7 preceding and 1 preceding
    ) as since_event
from marked
