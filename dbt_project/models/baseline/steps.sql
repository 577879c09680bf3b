-- The buckets at which a series' demand stepped to a new level: it jumped far beyond its noise, held steady on both
-- sides, and had not done the same a year before. A step is known once its last bucket, `known_after`, is past.
{% set settings = settings() %}
{{ config(enabled=settings.has_seasons) }}
{% set year = settings.buckets_per_year %}
{# Each side is six weeks long, or three longer periods. The run-up to Christmas is shorter than that. #}
{% set side = [year // 8, 3] | max %}
{# The jump is at least this many standard deviations of a bucket, and a quarter of the lower side. #}
{% set least_deviations, least_ratio = 4, 1.25 %}

with demand as (

    select * from {{ ref('shelfcast', 'bucket_demand') }}

),

windowed as (

    select
        series_id,
        bucket,
        abs(units - lag(units) over (partition by series_id order by bucket)) as change,
        avg(units) over one_side as mean_units,
        avg(units * units) over one_side as mean_square,
        count(units) over one_side as known
    from demand
    window one_side as (partition by series_id order by bucket rows {{ side - 1 }} preceding)

),

sides as (

    select
        series_id,
        bucket as known_after,
        change,
        case when known = {{ side }} then mean_units end as after,
        greatest(0, mean_square - mean_units * mean_units) * {{ side }} / {{ side - 1 }} as variance
    from windowed

),

jumps as (

    select
        *,
        lag(after, {{ side }}) over in_time as before,
        greatest(avg(change) over year_before, sqrt((variance + lag(variance, {{ side }}) over in_time) / 2)) as deviation,
        lag(after, {{ year }}) over in_time / nullif(lag(after, {{ year + side }}) over in_time, 0) as ratio_last_year
    from sides
    window
        in_time as (partition by series_id order by known_after),
        year_before as (partition by series_id order by known_after rows between {{ year + side }} preceding and {{ side }} preceding)

),

far_beyond_noise as (

    select
        *,
        after / before as ratio,
        abs(after - before) / (deviation + 1e-9) as sharpness
    from jumps
    where least(before, after) > 0 and abs(after - before) > {{ least_deviations }} * deviation

)

select
    series_id,
    known_after - {{ side - 1 }} as bucket,
    known_after,
    sharpness,
    -- Without a year before it, a step cannot be told from a season, and its size is left empty.
    -- The season's own movement is taken off, unless last year had a step there too.
    case when ratio_last_year is not null then ratio end
    / case when ratio_last_year between 1 / {{ least_ratio }}e0 and {{ least_ratio }} then ratio_last_year else 1 end as size
from far_beyond_noise
where
    abs(ln(ratio)) > ln({{ least_ratio }})
    -- Less than a third of it came last year too.
    and (ratio_last_year is null or ln(greatest(ratio_last_year, 1e-9)) / ln(ratio) < 1e0 / 3)

union all

select * from {{ ref('shelfcast', 'saved_steps') }}
