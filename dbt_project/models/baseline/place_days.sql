-- Each day's demand at each place, and how far it lay from an ordinary such weekday at that time of the year.
-- Each series counts against its own size, so that no one of them speaks for the place.
{% set settings = settings() %}
{{ config(enabled=settings.has_special_days) }}

with series as (

    select
        series_id,
        place,
        start_period,
        {{ to_target_scale('mean_units') }} as size
    from {{ ref('shelfcast', 'series') }}
    where mean_units > 0

),

days as (

    select cycles.period
    from {{ ref('shelfcast', 'cycles') }} as cycles
    cross join {{ ref('shelfcast', 'timeline') }} as timeline
    where cycles.period <= timeline.cutoff

),

recorded as (

    select
        series.place,
        demand.period,
        sum({{ to_target_scale('demand.units') }} / (1 + series.size)) as units,
        sum(case when demand.units is not null then series.size / (1 + series.size) else 0 end) as known,
        sum(case when demand.units is null and demand.period >= series.start_period then series.size / (1 + series.size) else 0 end) as unknown
    from {{ ref('shelfcast', 'clean_demand') }} as demand
    inner join series on demand.series_id = series.series_id
    group by series.place, demand.period

),

starts as (

    select
        place,
        start_period,
        sum(size / (1 + size)) as weight
    from series
    group by place, start_period

),

started as (

    select
        starts.place,
        days.period,
        sum(starts.weight) as weight
    from starts
    inner join days on starts.start_period <= days.period
    group by starts.place, days.period

),

weighted as (

    select
        started.place,
        started.period,
        coalesce(recorded.units, 0) as units,
        {{ 'started.weight - coalesce(recorded.unknown, 0)' if settings.missing == 'zero' else 'recorded.known' }} as weight
    from started
    left join recorded on started.place = recorded.place and started.period = recorded.period

),

means as (

    select
        place,
        period,
        weight,
        case when weight > 1e-6 then units / weight end as units
    from weighted

),

windowed as (

    select
        *,
        avg(units) over week_around as week_mean,
        avg(units) over same_weekday / nullif(avg(units) over last_year, 0) as weekday_lift,
        avg(units) over last_year as year_mean
    from means
    window
        week_around as (partition by place order by period rows between 3 preceding and 3 following),
        same_weekday as (partition by place, period % 7 order by period rows 51 preceding),
        last_year as (partition by place order by period rows 363 preceding)

),

neighbours as (

    select
        *,
        coalesce(lag(week_mean, 7) over in_time, week_mean) as week_before,
        coalesce(lead(week_mean, 7) over in_time, week_mean) as week_after
    from windowed
    window in_time as (partition by place order by period)

),

ordinary as (

    select
        *,
        -- The middle one of three weeks, as in own_seasons.
        weekday_lift * greatest(least(week_before, week_mean), least(greatest(week_before, week_mean), week_after)) as usual
    from neighbours

)

select
    place,
    period,
    weight,
    round(weekday_lift, 8) as weekday_lift,
    case when usual > 0.05 * year_mean then round(units / usual - 1, 8) end as departure
from ordinary
