-- The share of each of a series' groups that is on promotion in the target period.
{% set s = settings() %}
{{ config(enabled=uses('group_promo'), materialized='table') }}

with known as (

    select members.*
    from {{ ref('shelfcast', 'series_groups') }} as members
    inner join {{ ref('shelfcast', 'series') }} as series on members.series_id = series.series_id
    where series.known_from <= (select timeline.cutoff from {{ ref('shelfcast', 'timeline') }} as timeline)
    {%- for name in groups() %}

),

group_{{ name }}_size as (

    select
        group_{{ name }},
        count(*) as members
    from known
    group by group_{{ name }}

),

group_{{ name }}_promos as (

    select
        known.group_{{ name }},
        plans.period,
        sum(plans.promo) as promos
    from {{ ref('shelfcast', 'plans') }} as plans
    inner join known on plans.series_id = known.series_id
    group by known.group_{{ name }}, plans.period
    {%- endfor %}

)

select
    grid.series_id,
    {%- for name in groups() %}
    cast(coalesce(group_{{ name }}_promos.promos, 0) / group_{{ name }}_size.members as float) as {{ name }}_promo_share,
    {%- endfor %}
    grid.period
from {{ ref('shelfcast', 'plans_by_period') }} as grid
inner join {{ ref('shelfcast', 'series_groups') }} as members on grid.series_id = members.series_id
{%- for name in groups() %}
{%- set group = 'group_' ~ name %}
left join {{ group }}_size on members.{{ group }} = {{ group }}_size.{{ group }}
left join {{ group }}_promos on members.{{ group }} = {{ group }}_promos.{{ group }} and grid.period = {{ group }}_promos.period
{%- endfor %}
