-- Past demand on the target's own weekday.
{% set s = settings() %}
{{ config(enabled=uses('same_weekday'), materialized='table') }}
{% set longest = s.weekday_weeks | max %}

with windowed as (

    select
        series_id,
        origin,
        is_origin,
        {%- for n in s.weekday_weeks %}
        {%- for slot in range(7) %}
        avg(y_{{ slot }}) over {{ last_periods(s, 7 * n) }} as mean_{{ n }}_{{ slot }},
        {%- endfor %}
        {%- endfor %}
        {{ trailing_mean(s, 'y_#', 7 * longest) }} as overall_mean
    from {{ ref('shelfcast', 'demand_by_cycle') }}

)

select
    series_id,
    origin,
    slots.n as slot,
    {%- for n in s.weekday_weeks %}
    cast({{ by_slot(s, 'mean_%d_#' % n, 'slots.n') }} as float) as weekday_mean_{{ n }}w,
    {%- endfor %}
    cast({{ by_slot(s, 'mean_%d_#' % longest, 'slots.n') }} / nullif(overall_mean, 0) as float) as weekday_lift
from windowed
cross join {{ integers(0, 6) }} as slots
where is_origin
