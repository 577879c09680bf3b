-- Past demand on the target's own weekday, read at the last such day up to the origin.
{% set settings = family('same_weekday') %}
{% set longest = settings.weekday_weeks | max %}

with history as (

    select
        *,
        cast(floor(period / 7) as int) as week
    from {{ ref('shelfcast', 'history') }}
    where lead_in < {{ 7 * longest }}

),

targets as (

    select * from {{ ref('shelfcast', 'targets') }}

),

by_weekday as (

    select
        series_id,
        {%- for n in settings.weekday_weeks %}
        avg(units) over (partition by series_id, period % 7 order by week {{ settings.frame }} {{ n - 1 }} preceding) as weekday_mean_{{ n }}w,
        {%- endfor %}
        lead_in,
        period as latest_same_weekday
    from history

),

all_days as (

    select
        series_id,
        period as origin,
        is_origin,
        avg(units) over (
            partition by series_id
            order by period {{ settings.frame }} {{ 7 * longest - 1 }} preceding
        ) as mean_units
    from history

)

select
    targets.series_id,
    targets.origin,
    targets.horizon,
    {%- for n in settings.weekday_weeks %}
    by_weekday.weekday_mean_{{ n }}w,
    {%- endfor %}
    by_weekday.weekday_mean_{{ longest }}w / nullif(all_days.mean_units, 0) as weekday_lift
from targets
-- With inner joins, the planner would first pair every period of a series with every origin.
left join by_weekday
    on targets.series_id = by_weekday.series_id and targets.latest_same_weekday = by_weekday.latest_same_weekday and by_weekday.lead_in < 7
left join all_days
    on targets.series_id = all_days.series_id and targets.origin = all_days.origin and all_days.is_origin
