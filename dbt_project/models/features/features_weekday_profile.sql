-- Every weekday's mean, the same for all horizons. Weekdays are counted back from the origin.
{% set settings = family('weekday_profile') %}

with history as (

    select
        *,
        cast(floor(period / 7) as int) as week
    from {{ ref('shelfcast', 'history') }}
    where lead_in < {{ 7 * settings.weekday_weeks | max }}

),

by_weekday as (

    select
        series_id,
        period,
        lead_in,
        {%- for n in settings.weekday_weeks %}
        avg(units) over (
            partition by series_id, period % 7
            order by week {{ settings.frame }} {{ n - 1 }} preceding
        ) as mean_{{ n }}w,
        {%- endfor %}
        is_origin
    from history

),

windowed as (

    select
        series_id,
        period as origin,
        {%- for n, days in pairs(settings.weekday_weeks, range(7)) %}
        lag(mean_{{ n }}w, {{ days }}) over in_time as day_{{ days }}_mean_{{ n }}w,
        {%- endfor %}
        is_origin
    from by_weekday
    where lead_in < 7
    window in_time as (partition by series_id order by period)

)

select *
from windowed
where is_origin
