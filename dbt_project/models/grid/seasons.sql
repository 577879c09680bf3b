-- Means around each cycle, for the series and its groups: what features_last_year reads a year later.
{% set s = settings() %}
{{ config(enabled=uses('last_year')) }}

with cycles as (

    select * from {{ ref('shelfcast', 'demand_by_cycle') }}
    where origin <= (
        select max(origins.origin) + {{ s.stride - (s.year or 0) }} from {{ ref('shelfcast', 'origins') }} as origins
    )

),
{% for name in groups() %}
{%- set group = 'group_' ~ name %}
{{ group }}_cycles as (

    select
        members.{{ group }},
        cycles.origin,
        sum({{ slot_sum(s, 'cycles.y_#') }}) as total,
        sum({{ slot_sum(s, 'cast(cycles.y_# is not null as int)') }}) as known
    from cycles
    inner join {{ ref('shelfcast', 'series_groups') }} as members on cycles.series_id = members.series_id
    group by members.{{ group }}, cycles.origin

),

{{ group }}_means as (

    select
        {{ group }},
        origin,
        total / nullif(known, 0) as cycle_mean,
        sum(total) over {{ last_periods(s, s.level_window, group) }}
        / nullif(sum(known) over {{ last_periods(s, s.level_window, group) }}, 0) as recent_mean
    from {{ group }}_cycles

),
{% endfor %}
own as (

    select
        series_id,
        origin,
        {%- for slot in range(s.cycle) %}
        y_{{ slot }},
        {%- endfor %}
        {{ trailing_mean(s, 'y_#', s.cycle) }} as cycle_mean,
        {{ trailing_mean(s, 'y_#', s.level_window) }} as recent_mean
    from cycles

)

select
    {%- for name in groups() %}
    cast(group_{{ name }}_means.cycle_mean as float) as group_{{ name }}_cycle_mean,
    cast(group_{{ name }}_means.recent_mean as float) as group_{{ name }}_recent_mean,
    {%- endfor %}
    own.*
from own
{%- if s.groups %}
inner join {{ ref('shelfcast', 'series_groups') }} as members on own.series_id = members.series_id
{%- endif %}
{%- for name in groups() %}
inner join group_{{ name }}_means
    on members.group_{{ name }} = group_{{ name }}_means.group_{{ name }} and own.origin = group_{{ name }}_means.origin
{%- endfor %}
