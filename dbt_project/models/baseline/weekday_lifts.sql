-- How each weekday compares with an average day. A series with few sales leans on its place's pattern.
{% set settings = settings() %}
{{ config(enabled=settings.has_special_days, materialized='view') }}

-- A holiday says nothing about its weekday.
with ordinary_days as (

    select
        history.series_id,
        history.period,
        history.stretch_end,
        case when abs(coalesce(special_days.lift, 1) - 1) < 0.3 then history.units end as units
    from {{ ref('shelfcast', 'history') }} as history
    inner join {{ ref('shelfcast', 'series_and_totals') }} as series on history.series_id = series.series_id
    left join {{ ref('shelfcast', 'special_days') }} as special_days on series.place = special_days.place and history.period = special_days.period

),

-- The window below cuts through no stretch, so it can run over their sums.
stretches as (

    select
        series_id,
        max(period) as period,
        sum(units) as units,
        count(units) as known
    from ordinary_days
    group by series_id, stretch_end, period % 7

),

by_weekday as (

    select
        series_id,
        period,
        sum(units) over same_weekday / nullif(sum(known) over same_weekday, 0) as weekday_mean
    from stretches
    window same_weekday as (partition by series_id, period % 7 order by period range {{ whole_weeks(settings.memory) - 1 }} preceding)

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
