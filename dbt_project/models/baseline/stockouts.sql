-- Runs of zeros that chance does not explain, in a series that had been selling steadily: most likely it was sold out.
-- A run that has not ended is listed too, but only for a warning. The series may have gone for good.
{% set settings = settings() %}
{{ config(enabled=settings.has_seasons) }}
{# A steady seller has sold in at least 3 periods of 5, going by its last 20 sales, or by a year of months. #}
{% set sales, steady_share = [20, settings.year or 20] | min, 0.6 %}
{# Chance leaves such a run less than once in 1,000 sales. A shop that closes for a few days has not sold out. #}
{% set chance, shortest = 0.001, [settings.cycle, 2] | max %}
{# A run that came within a 12th of the year of an earlier year's is the series' off-season. #}
{% set year, leeway = settings.year or 0, (settings.year or 0) // 12 %}

with timeline as (

    select * from {{ ref('shelfcast', 'timeline') }}

),

unknown_periods as (

    select * from {{ ref('shelfcast', 'clean_demand') }}
    where units is null

),

-- The periods from each sale to the next.
runs as (

    select
        sold.series_id,
        sold.period + 1 as first_period,
        coalesce(lead(sold.period) over in_time - 1, timeline.cutoff) as last_period,
        lead(sold.period) over in_time is not null as has_ended,
        lag(sold.period, {{ sales }}) over in_time as earlier_sale
    from {{ ref('shelfcast', 'clean_demand') }} as sold
    cross join timeline
    where {{ settings.missing == 'zero' }} and sold.units > 0
    window in_time as (partition by sold.series_id order by sold.period)

),

-- An unknown period is no zero, so that a closed day neither ends a run nor lengthens it.
gaps as (

    select
        runs.series_id,
        runs.first_period,
        runs.last_period,
        runs.has_ended,
        runs.last_period - runs.first_period + 1 - count(case when unknown_periods.period >= runs.first_period then 1 end) as zeros,
        {{ sales }}e0 / (runs.first_period - runs.earlier_sale - count(case when unknown_periods.period < runs.first_period then 1 end))
            as selling_share
    from runs
    left join unknown_periods
        on
            runs.series_id = unknown_periods.series_id
            and unknown_periods.period between coalesce(runs.earlier_sale, runs.first_period) and runs.last_period
    where runs.last_period - runs.first_period + 1 >= {{ shortest }}
    group by runs.series_id, runs.first_period, runs.last_period, runs.has_ended, runs.earlier_sale

),

compared as (

    select
        *,
        max(last_period) over (
            partition by series_id order by first_period range between unbounded preceding and {{ year - leeway }} preceding
        ) >= first_period - {{ year }} as is_off_season
    from gaps
    where zeros >= {{ shortest }}

)

select
    series_id,
    first_period,
    last_period,
    has_ended,
    zeros / (last_period - first_period + 1) as known_share
from compared
where
    selling_share >= {{ steady_share }}
    and power(1 - selling_share, zeros) < {{ chance }}
    and not coalesce(is_off_season, false)
    {%- if settings.has_events %}
    -- A long event explains its own zeros.
    and not exists (
        select 1
        from {{ ref('shelfcast', 'event_occurrences') }} as events
        inner join {{ ref('shelfcast', 'series') }} as series on events.place = series.place
        where
            series.series_id = compared.series_id and events.is_long
            and 2 * (least(events.last_period, compared.last_period) - greatest(events.first_period, compared.first_period) + 1) > compared.zeros
    )
    {%- endif %}
