-- Every weekday's mean, the same for all horizons. Weekdays are counted back from the origin.
{% set s = settings() %}
{{ config(enabled=uses('weekday_profile')) }}

with windowed as (

    select
        series_id,
        origin,
        {%- for n in s.weekday_weeks %}
        {%- for slot in range(7) %}
        avg(y_{{ slot }}) over {{ last_periods(s, 7 * n) }} as day_{{ slot }}_mean_{{ n }}w,
        {%- endfor %}
        {%- endfor %}
        is_origin
    from {{ ref('shelfcast', 'demand_by_cycle') }}

)

select * from windowed
where is_origin
