-- Drivers such as oil or footfall, as known at the origin. A gap takes the last known value.
{% set s = settings() %}
{{ config(enabled=uses('drivers')) }}
{% set shortest, longest = s.driver_windows | min, s.driver_windows | max %}

with places as (

    select distinct place from {{ ref('shelfcast', 'series') }}

),

observed as (

    select
        places.place,
        {%- for driver in s.drivers %}
        max(case when drivers.driver = {{ literal(driver) }} then drivers.value end) as driver_{{ slug(driver) }},
        {%- endfor %}
        periods.period as origin
    from places
    cross join {{ ref('shelfcast', 'periods') }} as periods
    left join {{ ref('shelfcast', 'drivers') }} as drivers on places.place = drivers.place and periods.period = drivers.period
    group by places.place, periods.period

),

filled as (

    select
        place,
        {%- for driver in s.drivers %}
        {{ last_known('driver_' ~ slug(driver)) }} over (partition by place order by origin rows unbounded preceding)
            as driver_{{ slug(driver) }},
        {%- endfor %}
        origin
    from observed

)

select
    place,
    {%- for driver in s.drivers %}
    {%- set column = 'driver_' ~ slug(driver) %}
    {%- for n in s.driver_windows %}
    avg({{ column }}) over (partition by place order by origin rows {{ n - 1 }} preceding) as {{ column }}_mean_{{ n }},
    {%- endfor %}
    avg({{ column }}) over (partition by place order by origin rows {{ shortest - 1 }} preceding)
    / nullif(avg({{ column }}) over (partition by place order by origin rows {{ longest - 1 }} preceding), 0)
        as {{ column }}_trend,
    {%- endfor %}
    origin
from filled
