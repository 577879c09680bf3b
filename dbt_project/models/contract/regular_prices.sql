-- The price that a series goes back to where its prices, given for most periods, end on a markdown before the horizon does.
{% set settings = settings() %}
{{ config(enabled='price' in settings.plans and 'price' in settings.planned) }}
{% set span = [whole_weeks(2 * settings.level_window), 8] | max %}

with timeline as (

    select * from {{ ref('shelfcast', 'timeline') }}

),

latest as (

    select
        {{ key_columns() }},
        period,
        price,
        max(period) over (partition by {{ key_columns() }}) as last_period
    from {{ staging_ref('plans') }}
    cross join timeline
    where price is not null and period between timeline.cutoff - {{ span }} and timeline.cutoff + {{ settings.last_horizon }}

)

select
    series.series_id,
    latest.last_period + 1 as period,
    median(latest.price) as price
from latest
inner join {{ ref('shelfcast', 'series') }} as series using ({{ key_columns() }})
cross join timeline
where
    latest.period > latest.last_period - {{ span }}
    and latest.last_period between timeline.cutoff and timeline.cutoff + {{ settings.last_horizon - 1 }}
    and not {{ settings.trust_plans }}
group by series.series_id, latest.last_period
having 2 * count(*) > {{ span }} and max_by(latest.price, latest.period) < 0.98 * median(latest.price)
