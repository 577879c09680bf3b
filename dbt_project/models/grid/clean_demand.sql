-- The recorded demand as features and labels take it. A closed period is unknown, and a part-open one is scaled up.
-- The table `demand` keeps what the user gave.
{% set settings = settings() %}
{{ config(materialized='table' if settings.open else 'view') }}
{% if settings.open %}
with opening as (

    select
        series_id,
        period,
        open_share
    from {{ ref('shelfcast', 'known_values') }}
    inner join {{ ref('shelfcast', 'series') }} as series using (series_id)
    where
        open_share < 1 and period >= series.start_period
        and period <= (select timeline.cutoff from {{ ref('shelfcast', 'timeline') }} as timeline)

)

select
    coalesce(demand.series_id, opening.series_id) as series_id,
    coalesce(demand.period, opening.period) as period,
    {%- for driver in settings.driver_columns %}
    demand.{{ driver }},
    {%- endfor %}
    demand.units / nullif(coalesce(opening.open_share, 1), 0) as units
from {{ ref('shelfcast', 'demand') }} as demand
full join opening on demand.series_id = opening.series_id and demand.period = opening.period
where demand.series_id is not null or opening.open_share = 0
{% else %}
select * from {{ ref('shelfcast', 'demand') }}
{% endif %}
