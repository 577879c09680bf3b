-- How each weekday compares with an average day. A series with few sales leans on its place's pattern.
{% set settings = settings() %}
{{ config(enabled=settings.has_special_days, materialized='view') }}

-- A holiday says nothing about its weekday.
with ordinary_days as (

    select
        history.series_id,
        history.period,
        case when abs(coalesce(special_days.lift, 1) - 1) < 0.3 then history.units end as units
    from {{ ref('shelfcast', 'history') }} as history
    inner join {{ ref('shelfcast', 'series_and_totals') }} as series on history.series_id = series.series_id
    left join {{ ref('shelfcast', 'special_days') }} as special_days on series.place = special_days.place and history.period = special_days.period

),

wanted as (

    select distinct
        series_id,
        latest_same_weekday as period
    from {{ ref('shelfcast', 'targets') }}

),

by_weekday as (

    select
        wanted.series_id,
        wanted.period,
        avg(days.units) as weekday_mean
    from ordinary_days as days
    inner join wanted
        on
            days.series_id = wanted.series_id and days.period % 7 = wanted.period % 7
            and days.period between wanted.period - {{ whole_weeks(settings.memory) - 1 }} and wanted.period
    group by wanted.series_id, wanted.period

),

lifts as (

    select
        targets.series_id,
        targets.origin,
        targets.horizon,
        by_weekday.weekday_mean / nullif(levels.long_mean, 0) as own_lift,
        coalesce(place_days.weekday_lift, 1) as place_lift,
        -- The squared standard error of the series' own lift.
        power(levels.change / nullif(levels.long_mean, 0), 2) / nullif(levels.known_periods / 7, 0) as squared_error
    from {{ ref('shelfcast', 'targets') }} as targets
    inner join {{ ref('shelfcast', 'series_and_totals') }} as series on targets.series_id = series.series_id
    inner join {{ ref('shelfcast', 'levels') }} as levels on targets.series_id = levels.series_id and targets.origin = levels.origin
    left join by_weekday on targets.series_id = by_weekday.series_id and targets.latest_same_weekday = by_weekday.period
    left join {{ ref('shelfcast', 'place_days') }} as place_days
        on series.place = place_days.place and targets.latest_same_weekday = place_days.period

)

select
    series_id,
    origin,
    horizon,
    place_lift + coalesce((own_lift - place_lift) * 0.01 / (0.01 + squared_error), 0) as lift
from lifts
