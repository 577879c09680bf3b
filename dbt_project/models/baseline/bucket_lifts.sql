-- What is to be taken out of each series' buckets, counted in ordinary periods: its stock-outs and its events.
{% set settings = settings() %}
{{ config(enabled=settings.has_seasons, materialized='ephemeral') }}
{# A longer gap is more likely an off-season that is seen for the first time. #}
{% set longest_stockout = (settings.year or 0) // 4 %}

with sold_out as (

    select
        stockouts.series_id,
        stockouts.known_share,
        {{ each_integer('stockouts.first_period', 'stockouts.last_period') }} as period
    from {{ ref('shelfcast', 'stockouts') }} as stockouts
    cross join {{ ref('shelfcast', 'timeline') }} as timeline
    where
        stockouts.last_period < timeline.cutoff - {{ settings.oldest_fold_age }}
        and stockouts.last_period - stockouts.first_period < {{ longest_stockout }}

),

changes as (

    select
        series_id,
        period,
        -known_share as change
    from sold_out
    {%- if settings.has_events %}

    union all

    select
        event_lifts.series_id,
        event_lifts.period,
        event_lifts.lift_in_hindsight - 1 as change
    from {{ ref('shelfcast', 'event_lifts') }} as event_lifts
    left join sold_out on event_lifts.series_id = sold_out.series_id and event_lifts.period = sold_out.period
    where sold_out.period is null and event_lifts.period <= (select timeline.cutoff from {{ ref('shelfcast', 'timeline') }} as timeline)
    {%- endif %}

)

select
    changes.series_id,
    buckets.bucket,
    sum(changes.change) as added_periods
from changes
inner join {{ ref('shelfcast', 'buckets') }} as buckets on changes.period = buckets.period
group by changes.series_id, buckets.bucket
