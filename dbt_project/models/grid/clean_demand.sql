-- The recorded demand as features and labels take it. Outliers are capped, a closed period is unknown, and a part-open
-- one is scaled up. The table `demand` keeps what the user gave.
{% set settings = settings() %}
{{ config(materialized='table' if settings.open else 'view') }}

with capped as (

    select
        demand.series_id,
        demand.period,
        {%- for driver in settings.driver_columns %}
        demand.{{ driver }},
        {%- endfor %}
    {%- if settings.cap_outliers %}
        case when outliers.series_id is null then demand.units else outliers.learnt_as end as units
    from {{ ref('shelfcast', 'demand') }} as demand
    left join {{ ref('shelfcast', 'outliers') }} as outliers on demand.series_id = outliers.series_id and demand.period = outliers.period
    {%- else %}
        demand.units
    from {{ ref('shelfcast', 'demand') }} as demand
    {%- endif %}
    {%- if settings.has_likes %}
    where demand.series_id not in (select sources.series_id from {{ ref('shelfcast', 'like_sources') }} as sources)
    union all
    select {{ (['series_id', 'period'] + settings.driver_columns) | join(', ') }}, units from {{ ref('shelfcast', 'like_demand') }}
    {%- endif %}

)
{%- if settings.open %},

opening as (

    select
        series_id,
        period,
        open_share
    from {{ ref('shelfcast', 'known_values') }}
    inner join {{ ref('shelfcast', 'series') }} as series using (series_id)
    where
        open_share < 1 and period >= series.history_start
        and period <= (select timeline.cutoff from {{ ref('shelfcast', 'timeline') }} as timeline)

)

select
    coalesce(capped.series_id, opening.series_id) as series_id,
    coalesce(capped.period, opening.period) as period,
    {%- for driver in settings.driver_columns %}
    capped.{{ driver }},
    {%- endfor %}
    capped.units / nullif(coalesce(opening.open_share, 1), 0) as units
from capped
full join opening on capped.series_id = opening.series_id and capped.period = opening.period
where capped.series_id is not null or opening.open_share = 0
{%- else %}

select * from capped
{%- endif %}
