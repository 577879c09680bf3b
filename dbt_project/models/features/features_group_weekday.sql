-- How the target's weekday compares with an average day, in each of a series' groups.
{% set s = settings() %}
{{ config(enabled=uses('group_weekday'), materialized='table') }}
{% set days = 7 * s.weekday_weeks | max %}

with members as (

    select * from {{ ref('shelfcast', 'series_groups') }}
    {%- for name in groups() %}
    {%- set group = 'group_' ~ name %}

),

{{ group }}_cycles as (

    select
        members.{{ group }},
        {%- for slot in range(7) %}
        sum(cycles.y_{{ slot }}) as total_{{ slot }},
        count(cycles.y_{{ slot }}) as known_{{ slot }},
        {%- endfor %}
        cycles.origin
    from {{ ref('shelfcast', 'demand_by_cycle') }} as cycles
    inner join members on cycles.series_id = members.series_id
    group by members.{{ group }}, cycles.origin

),

{{ group }}_means as (

    select
        {{ group }},
        origin,
        {%- for slot in range(7) %}
        sum(total_{{ slot }}) over {{ last_periods(s, days, group) }}
        / nullif(sum(known_{{ slot }}) over {{ last_periods(s, days, group) }}, 0) as mean_{{ slot }},
        {%- endfor %}
        {{ trailing_sum(s, 'total_#', days, group) }} / nullif({{ trailing_sum(s, 'known_#', days, group) }}, 0) as overall_mean
    from {{ group }}_cycles
    {%- endfor %}

)

select
    wanted.series_id,
    wanted.origin,
    {%- for name in groups() %}
    {%- set means = 'group_' ~ name ~ '_means' %}
    cast({{ by_slot(s, means ~ '.mean_#', 'slots.n') }} / nullif({{ means }}.overall_mean, 0) as float) as {{ name }}_weekday_lift,
    {%- endfor %}
    slots.n as slot
from {{ ref('shelfcast', 'series_origins') }} as wanted
inner join members on wanted.series_id = members.series_id
{%- for name in groups() %}
{%- set group = 'group_' ~ name %}
left join {{ group }}_means on members.{{ group }} = {{ group }}_means.{{ group }} and wanted.origin = {{ group }}_means.origin
{%- endfor %}
cross join {{ integers(0, 6) }} as slots
