-- The promotion planned for each coming period, the same for all horizons.
{% set last_horizon = family('promo_plan').last_horizon %}

with plans as (

    select * from {{ ref('shelfcast', 'plans_by_period') }}

),

wanted as (

    select * from {{ ref('shelfcast', 'series_origins') }}

),

windowed as (

    select
        series_id,
        period as origin,
        {%- for horizon in range(1, last_horizon + 1) %}
        lead(promo, {{ horizon }}) over in_time as promo_at_{{ horizon }},
        {%- endfor %}
        (lead(promos_so_far, {{ last_horizon }}) over in_time) - promos_so_far as promos_planned
    from plans
    window in_time as (partition by series_id order by period)

)

select windowed.*
from windowed
inner join wanted on windowed.series_id = wanted.series_id and windowed.origin = wanted.origin
