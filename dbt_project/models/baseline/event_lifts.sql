-- Each series' lift from events in each period where it has one. An event counts by the days that fall in the period.
-- `lift` is known a horizon ahead. `lift_in_hindsight` also knows the occurrence itself, and takes it out of the season.
{% set settings = settings() %}
{{ config(enabled=settings.has_events) }}

with event_periods as (

    select * from {{ ref('shelfcast', 'event_periods') }}

),

measured as (

    select distinct
        place,
        name,
        phase,
        first_period
    from {{ ref('shelfcast', 'event_readings') }}

),

-- The latest occurrence that has been measured, of those that each lift may know. The place's own come first.
sources as (

    select
        event_periods.place,
        event_periods.period,
        event_periods.name,
        event_periods.phase,
        event_periods.share,
        sights.n = 1 as is_hindsight,
        coalesce(max(case when measured.place = event_periods.place then measured.first_period end), max(measured.first_period)) as first_period
    from event_periods
    cross join {{ integers(0, 1) }} as sights
    inner join measured
        on
            event_periods.name = measured.name and event_periods.phase = measured.phase
            and measured.first_period <= case when sights.n = 1 then event_periods.first_period else event_periods.learnt_from end
    group by
        event_periods.place, event_periods.period, event_periods.name, event_periods.first_period, event_periods.phase, event_periods.share, sights.n

)

select
    effects.series_id,
    sources.period,
    cast(greatest(0, 1 + sum(case when sources.is_hindsight then 0 else sources.share * effects.effect end)) as float) as lift,
    cast(greatest(0, 1 + sum(case when sources.is_hindsight then sources.share * effects.effect else 0 end)) as float) as lift_in_hindsight
from {{ ref('shelfcast', 'event_effects') }} as effects
inner join {{ ref('shelfcast', 'series_and_totals') }} as series on effects.series_id = series.series_id
inner join sources
    on series.place = sources.place and effects.name = sources.name and effects.phase = sources.phase and effects.first_period = sources.first_period
group by effects.series_id, sources.period
