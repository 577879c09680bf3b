-- How long ago a series last sold, and how much history it has.
{% set s = settings() %}
{{ config(enabled=uses('recency'), materialized=table_if_listed(s)) }}

with windowed as (

    select
        series_id,
        origin,
        is_origin,
        origin - max({{ latest_period(s, 'y_# > 0') }}) over {{ last_periods(s, s.memory) }} as since_sale,
        {{ trailing_sum(s, 'cast(y_# is not null as int)', s.memory) }} as known_periods,
        {{ trailing_mean(s, 'nullif(y_#, 0)', s.memory) }} as mean_when_sold
    from {{ ref('shelfcast', 'demand_by_cycle') }}

)

select
    windowed.series_id,
    windowed.origin,
    windowed.since_sale,
    windowed.mean_when_sold,
    -- A share, because a count would only tell the model which origin a row is from.
    windowed.known_periods / least({{ s.memory }}, windowed.origin - timeline.first_period + 1) as known_share
from windowed
cross join {{ ref('shelfcast', 'timeline') }} as timeline
where windowed.is_origin
