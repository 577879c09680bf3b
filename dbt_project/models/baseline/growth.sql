-- Each series' growth from one bucket to the next, where its demand has followed a straight line.
-- A row holds for the origins from the end of its bucket on. Most series have none.
{% set settings = settings() %}
{{ config(enabled=settings.has_seasons) }}
{% set buckets, year = settings.memory // settings.cycle, settings.buckets_per_year %}
{# A slope starts to count at 4 standard errors, and counts in full at 7. #}
{% set slope_starts, slope_is_certain = 4, 7 %}
{# A step or a drift strays from the line by more than the noise does: from 1.5 times its variance on, it counts less. #}
{% set straight, crooked = 1.5, 2.5 %}
{# Fewer points lie on a line too often. #}
{% set fewest_buckets = 8 %}
{# Out of season, a bucket says too little about the level. #}
{% set least_season = 0.3 %}

with adjusted as (

    select
        demand.series_id,
        demand.bucket,
        demand.units as raw_units,
        case when seasons.season > {{ least_season }} then demand.units / seasons.season end as units
    from {{ ref('shelfcast', 'bucket_demand') }} as demand
    inner join {{ ref('shelfcast', 'seasons') }} as seasons on demand.series_id = seasons.series_id and demand.bucket = seasons.bucket
    where demand.bucket >= (
        select min(buckets.bucket) - {{ buckets + year }}
        from {{ ref('shelfcast', 'buckets') }} as buckets
        inner join {{ ref('shelfcast', 'origins') }} as origins on buckets.period = origins.origin
    )

),

changed as (

    select
        *,
        units - lag(units) over in_time as change,
        raw_units - lag(raw_units, {{ year }}) over in_time as change_in_a_year
    from adjusted
    window in_time as (partition by series_id order by bucket)

),

lines as (

    select
        series_id,
        bucket,
        count(units) over lately as known,
        regr_slope(units, bucket) over lately as slope,
        regr_r2(units, bucket) over lately as explained,
        var_pop(units) over lately as variance,
        avg(change * change) over lately / 2 as noise_variance,
        avg(change_in_a_year) over last_quarter / {{ year }} as yearly_slope
    from changed
    window
        lately as (partition by series_id order by bucket rows {{ buckets - 1 }} preceding),
        last_quarter as (partition by series_id order by bucket rows {{ [year // 4, 1] | max - 1 }} preceding)

),

judged as (

    select
        *,
        sqrt(explained * (known - 2) / greatest(1 - explained, 1e-9)) as standard_errors,
        variance * (1 - explained) / noise_variance as straying
    from lines
    where known >= {{ fewest_buckets }} and variance > 0 and noise_variance > 0 and not isnan(explained)

)

select
    series_id,
    bucket,
    -- A season can look like growth, so demand must also have grown as much since a year before.
    slope * greatest(0, least(1, coalesce(yearly_slope / slope, 1)))
    * least(1, (standard_errors - {{ slope_starts }}) / {{ slope_is_certain - slope_starts }})
    * least(1, ({{ crooked }} - straying) / {{ crooked - straight }}) as slope
from judged
where standard_errors > {{ slope_starts }} and straying < {{ crooked }}

union all

select * from {{ ref('shelfcast', 'saved_growth') }}
