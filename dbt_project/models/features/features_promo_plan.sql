-- The promotion planned for each coming period, the same for all horizons.
{% set s = settings() %}
{{ config(enabled=uses('promo_plan')) }}

with ahead as (

    select
        plans.series_id,
        origins.origin,
        {%- for horizon in range(1, s.last_horizon + 1) %}
        max(case when plans.period - origins.origin = {{ horizon }} then plans.promo end) as promo_{{ horizon }},
        {%- endfor %}
        sum(plans.promo) as promo_count
    from {{ ref('shelfcast', 'plans') }} as plans
    inner join {{ ref('shelfcast', 'origins') }} as origins
        on plans.period between origins.origin + 1 and origins.origin + {{ s.last_horizon }}
    where plans.promo > 0
    group by plans.series_id, origins.origin

)

select
    wanted.series_id,
    wanted.origin,
    {%- for horizon in range(1, s.last_horizon + 1) %}
    coalesce(ahead.promo_{{ horizon }}, 0) as promo_at_{{ horizon }},
    {%- endfor %}
    coalesce(ahead.promo_count, 0) as promos_planned
from {{ ref('shelfcast', 'series_origins') }} as wanted
left join ahead on wanted.series_id = ahead.series_id and wanted.origin = ahead.origin
