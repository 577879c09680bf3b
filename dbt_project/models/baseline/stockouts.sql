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

-- A period whose demand is unknown ends a run as a sale does.
with not_zero as (

    select
        series_id,
        period,
        units
    from {{ ref('shelfcast', 'clean_demand') }}
    where units > 0 or units is null

),

gaps as (

    select
        series_id,
        period + 1 as first_period,
        lead(period) over in_time - 1 as last_period,
        {{ sales }} / (period - lag(period, {{ sales }}) over in_time + 1e0) as selling_share
    from not_zero
    window in_time as (partition by series_id order by period)

),

runs as (

    select
        gaps.series_id,
        gaps.first_period,
        gaps.selling_share,
        coalesce(gaps.last_period, timeline.cutoff) as last_period,
        gaps.last_period is not null as has_ended
    from gaps
    cross join {{ ref('shelfcast', 'timeline') }} as timeline
    where {{ settings.missing == 'zero' }} and coalesce(gaps.last_period, timeline.cutoff) - gaps.first_period + 1 >= {{ shortest }}

),

compared as (

    select
        *,
        max(last_period) over (
            partition by series_id order by first_period range between unbounded preceding and {{ year - leeway }} preceding
        ) >= first_period - {{ year }} as is_off_season
    from runs

)

select
    series_id,
    first_period,
    last_period,
    has_ended
from compared
where
    selling_share >= {{ steady_share }}
    and power(1 - selling_share, last_period - first_period + 1) < {{ chance }}
    and not coalesce(is_off_season, false)
