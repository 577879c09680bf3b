-- Each series' mean demand in each bucket, without its unknown periods, stock-outs, events, special days and promotions.
-- Buckets after the cutoff have a row, and no demand.
{% set settings = settings() %}
{{ config(enabled=settings.has_seasons) }}
{# A bucket that was left with less than a fifth of its demand says too little about the rest. #}
{% set least_lift = 0.2 %}
{# A day that lies this many standard deviations from an ordinary one is a feast. #}
{% set feast_deviations = 2.5 %}

-- Where `predict` reuses the training run's seasons, steps and growth, there are no rows to compute them from.
with days as (

    select * from {{ ref('shelfcast', 'buckets') }}
    where not exists (select 1 from {{ ref('shelfcast', 'reused_series') }})

),

buckets as (

    select
        days.bucket,
        min(days.period) as first_period,
        least(max(days.period), max(timeline.cutoff)) as last_known
    from days
    cross join {{ ref('shelfcast', 'timeline') }} as timeline
    group by days.bucket

),

recorded as (

    select
        demand.series_id,
        days.bucket,
        sum({{ to_target_scale('demand.units') }}) as units,
        count(demand.units) as known,
        count(case when demand.units is null and demand.period >= series.history_start then 1 end) as unknown
    from {{ ref('shelfcast', 'demand_and_totals') }} as demand
    inner join days on demand.period = days.period
    inner join {{ ref('shelfcast', 'series_and_totals') }} as series on demand.series_id = series.series_id
    group by demand.series_id, days.bucket

),
{% if settings.has_special_days %}
-- What feasts added to a bucket is for special_days to forecast.
feasts as (

    select
        place_days.place,
        days.bucket,
        1 + sum(case when abs(place_days.departure) > {{ feast_deviations }} * place_days.noise then place_days.departure * place_days.usual end)
        / nullif(sum(place_days.usual), 0) as lift
    from {{ ref('shelfcast', 'place_days') }} as place_days
    inner join days on place_days.period = days.period
    cross join {{ ref('shelfcast', 'timeline') }} as timeline
    where place_days.period + {{ settings.feast_known_after }} <= timeline.cutoff - {{ settings.oldest_fold_age }}
    group by place_days.place, days.bucket

),
{% endif %}
{%- if settings.has_events %}
in_new_events as (

    select distinct
        events.place,
        days.bucket
    from {{ ref('shelfcast', 'long_event_periods') }} as events
    inner join days on events.period = days.period
    where events.is_new

),
{% endif %}
counted as (

    select
        series.series_id,
        buckets.bucket,
        {%- if settings.missing == 'zero' %}
        greatest(0, buckets.last_known - greatest(buckets.first_period, series.history_start) + 1 - coalesce(recorded.unknown, 0)) as known,
        {%- else %}
        recorded.known,
        {%- endif %}
        {{ 'coalesce(feasts.lift, 1)' if settings.has_special_days else '1e0' }} as feast_lift,
        {{ 'in_new_events.bucket is not null' if settings.has_events else 'false' }} as is_in_new_event,
        coalesce(lifts.added_periods, 0) as added_periods,
        coalesce(recorded.units, 0) as units
    from {{ ref('shelfcast', 'series_and_totals') }} as series
    inner join buckets on series.history_start <= buckets.last_known
    left join recorded on series.series_id = recorded.series_id and buckets.bucket = recorded.bucket
    left join {{ ref('shelfcast', 'bucket_lifts') }} as lifts on series.series_id = lifts.series_id and buckets.bucket = lifts.bucket
    {%- if settings.has_special_days %}
    left join feasts on series.place = feasts.place and buckets.bucket = feasts.bucket
    {%- endif %}
    {%- if settings.has_events %}
    left join in_new_events on series.place = in_new_events.place and buckets.bucket = in_new_events.bucket
    {%- endif %}

),

means as (

    select
        series_id,
        bucket,
        case
            when known > 0 and not is_in_new_event and (known + added_periods) * feast_lift > {{ least_lift }} * known
                then units / (known + added_periods) / feast_lift
        end as units
    from counted

)
{%- if 'promo' in settings.plans %},

promoted as (

    select
        plans.series_id,
        days.bucket,
        cast(sum(plans.promo) / {{ settings.cycle }} as float) as promo
    from {{ ref('shelfcast', 'promos_and_totals') }} as plans
    inner join days on plans.period = days.period
    where plans.promo > 0
    group by plans.series_id, days.bucket

),

with_promos as (

    select
        means.*,
        case when means.units is not null then coalesce(promoted.promo, 0) end as promo
    from means
    left join promoted on means.series_id = promoted.series_id and means.bucket = promoted.bucket

),

responses as (

    select
        *,
        nullif(regr_slope(units, promo) over last_year, cast('NaN' as double)) as slope,
        avg(promo) over last_year as usual_promo
    from with_promos
    window last_year as (partition by series_id order by bucket rows {{ settings.buckets_per_year - 1 }} preceding)

)

-- Last year's promotions are no season: this year's may fall in other weeks.
select
    series_id,
    bucket,
    case when slope > 0 and units > 0 then greatest(0, units - slope * (promo - usual_promo)) else units end as units
from responses
{%- else %}

select * from means
{%- endif %}
