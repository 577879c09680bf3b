-- Each day's demand at each place, and how far it lay from an ordinary such weekday at that time of the year.
-- Each series counts against its own size, so that no one of them speaks for the place.
{% set settings = settings() %}
{{ config(enabled=settings.has_special_days) }}

with series as (

    select
        series_id,
        place,
        history_start,
        {{ to_target_scale('mean_units') }} as size
    from {{ ref('shelfcast', 'series') }}
    where mean_units > 0

),

days as (

    select buckets.period
    from {{ ref('shelfcast', 'buckets') }} as buckets
    cross join {{ ref('shelfcast', 'timeline') }} as timeline
    where buckets.period <= timeline.cutoff

),

recorded as (

    select
        series.place,
        demand.period,
        sum({{ to_target_scale('demand.units') }} / (1 + series.size)) as units,
        sum(case when demand.units is not null then series.size / (1 + series.size) else 0 end) as known,
        sum(case when demand.units is null and demand.period >= series.history_start then series.size / (1 + series.size) else 0 end) as unknown
    from {{ ref('shelfcast', 'clean_demand') }} as demand
    inner join series on demand.series_id = series.series_id
    group by series.place, demand.period

),

starts as (

    select
        place,
        history_start,
        sum(size / (1 + size)) as weight
    from series
    group by place, history_start

),

started as (

    select
        starts.place,
        days.period,
        sum(starts.weight) as weight
    from starts
    inner join days on starts.history_start <= days.period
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
        case when weight > 1e-6 {{- ' and long_events.is_new is null' if settings.has_events }} then units / weight end as units
    from weighted
    {%- if settings.has_events %}
    left join {{ ref('shelfcast', 'long_event_periods') }} as long_events using (place, period)
    {%- endif %}

),

-- The median of nine such weekdays keeps the edge of a season, and passes over a feast of a few weeks.
ordinary as (

    select
        means.place,
        means.period + 7 * weeks.n as period,
        median(means.units) as usual
    from means
    cross join {{ integers(-4, 4) }} as weeks
    group by means.place, means.period + 7 * weeks.n

),

departures as (

    select
        means.*,
        ordinary.usual,
        avg(means.units) over same_weekday / nullif(avg(means.units) over last_year, 0) as weekday_lift,
        case when ordinary.usual > 0.05 * avg(means.units) over last_year then means.units / ordinary.usual - 1 end as departure
    from means
    inner join ordinary on means.place = ordinary.place and means.period = ordinary.period
    window
        same_weekday as (partition by means.place, means.period % 7 order by means.period rows 51 preceding),
        last_year as (partition by means.place order by means.period rows 363 preceding)

)

select
    place,
    period,
    weight,
    usual,
    round(weekday_lift, 8) as weekday_lift,
    round(departure, 8) as departure,
    -- The usual size of a departure, as a standard deviation. A feast counts no more than half a day's sales.
    round(1.25 * avg(case when departure is not null then least(abs(departure), 0.5) end) over (
        partition by place order by period rows 363 preceding
    ), 8) as noise
from departures
