-- How long ago a series last sold, and how much history it has.
{% set settings = family('recency') %}

with history as (

    select * from {{ ref('shelfcast', 'history') }}
    where lead_in < {{ whole_weeks(settings.memory) }}

),

timeline as (

    select * from {{ ref('shelfcast', 'timeline') }}

),

windowed as (

    select
        series_id,
        period as origin,
        period - max(case when units > 0 then period end) over whole_weeks as since_sale,
        count(units) over lately as known_periods,
        avg(nullif(units, 0)) over lately as mean_when_sold,
        is_origin
    from history
    window
        lately as (partition by series_id order by period {{ settings.frame }} {{ settings.memory - 1 }} preceding),
        whole_weeks as (partition by series_id order by period {{ settings.frame }} {{ whole_weeks(settings.memory) - 1 }} preceding)

)

select
    windowed.series_id,
    windowed.origin,
    windowed.since_sale,
    windowed.mean_when_sold,
    -- A share, because a count would only tell the model which origin a row is from.
    windowed.known_periods / least({{ settings.memory }}, windowed.origin - timeline.first_period + 1) as known_share
from windowed
cross join timeline
where windowed.is_origin
