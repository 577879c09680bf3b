-- Each series' growth from one bucket to the next, where its demand has followed a straight line.
-- It is measured only where `levels` reads it, chiefly in the last whole bucket at each origin. Most series have no row.
{% set settings = settings() %}
{{ config(enabled=settings.has_seasons) }}
{% set buckets, year = settings.memory // settings.cycle, settings.buckets_per_year %}
{% set quarter, early_buckets = [year // 4, 1] | max, early_growth_buckets() %}
{# A slope starts to count at 4 standard errors, and counts in full at 7. #}
{% set slope_starts, slope_is_certain = 4, 7 %}
{# A step or a drift strays from the line by more than the noise does: from 1.5 times its variance on, it counts less. #}
{% set straight, crooked = 1.5, 2.5 %}
{# Fewer points lie on a line too often. #}
{% set fewest_buckets = 8 %}
{# Out of season, a bucket says too little about the level. #}
{% set least_season = 0.3 %}

with demand as (

    select * from {{ ref('shelfcast', 'bucket_demand') }}

),

at_origins as (

    select
        series_origins.series_id,
        next_bucket.bucket - 1 as bucket
    from {{ ref('shelfcast', 'series_origins') }} as series_origins
    inner join {{ ref('shelfcast', 'buckets') }} as next_bucket on series_origins.origin + 1 = next_bucket.period

),

-- An origin early in a series' life asks whether growth is still to show.
early as (

    select
        series.series_id,
        first_bucket.bucket + steps.n as bucket
    from {{ ref('shelfcast', 'series') }} as series
    inner join {{ ref('shelfcast', 'buckets') }} as first_bucket on series.history_start = first_bucket.period
    cross join {{ integers(0, early_buckets - 1) }} as steps
    where exists (
        select 1
        from at_origins
        where at_origins.series_id = series.series_id and at_origins.bucket < first_bucket.bucket + {{ early_buckets }}
    )

),

wanted as (

    select * from at_origins
    union distinct
    select * from early

),

spans as (

    select
        series_id,
        min(bucket) - {{ buckets }} as first_read
    from wanted
    group by series_id

),

adjusted as (

    select
        demand.series_id,
        demand.bucket,
        case when seasons.season > {{ least_season }} then demand.units / seasons.season end as units
    from demand
    inner join spans on demand.series_id = spans.series_id and demand.bucket >= spans.first_read
    inner join {{ ref('shelfcast', 'seasons') }} as seasons on demand.series_id = seasons.series_id and demand.bucket = seasons.bucket

),

changed as (

    select
        *,
        units - lag(units) over (partition by series_id order by bucket) as change
    from adjusted

),

lines as (

    select
        wanted.series_id,
        wanted.bucket,
        count(changed.units) as known,
        regr_slope(changed.units, changed.bucket) as slope,
        regr_r2(changed.units, changed.bucket) as explained,
        var_pop(changed.units) as variance,
        avg(changed.change * changed.change) / 2 as noise_variance
    from changed
    inner join wanted on changed.series_id = wanted.series_id and changed.bucket between wanted.bucket - {{ buckets - 1 }} and wanted.bucket
    group by wanted.series_id, wanted.bucket

),

judged as (

    select
        *,
        sqrt(explained * (known - 2) / greatest(1 - explained, 1e-9)) as standard_errors,
        variance * (1 - explained) / noise_variance as straying
    from lines
    where known >= {{ fewest_buckets }} and variance > 0 and noise_variance > 0 and not isnan(explained)

),

growing as (

    select * from judged
    where standard_errors > {{ slope_starts }} and straying < {{ crooked }}

),

in_a_year as (

    select
        growing.series_id,
        growing.bucket,
        avg(lately.units - year_before.units) / {{ year }} as yearly_slope
    from growing
    inner join demand as lately
        on growing.series_id = lately.series_id and lately.bucket between growing.bucket - {{ quarter - 1 }} and growing.bucket
    inner join demand as year_before on lately.series_id = year_before.series_id and lately.bucket - {{ year }} = year_before.bucket
    group by growing.series_id, growing.bucket

)

select
    series_id,
    bucket,
    -- A season can look like growth, so demand must also have grown as much since a year before.
    slope * greatest(0, least(1, coalesce(yearly_slope / slope, 1)))
    * least(1, (standard_errors - {{ slope_starts }}) / {{ slope_is_certain - slope_starts }})
    * least(1, ({{ crooked }} - straying) / {{ crooked - straight }}) as slope
from growing
left join in_a_year using (series_id, bucket)

union all

select * from {{ ref('shelfcast', 'saved_growth') }}
