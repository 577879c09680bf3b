-- Each series' season in each bucket: its demand at that time of earlier years, against the year around it.
-- It reads nothing from the horizon before the bucket, so it holds for every origin.
{% set settings = settings() %}
{{ config(enabled=settings.has_seasons) }}
{% set year = settings.buckets_per_year %}
{# A straight line explains at most 75% of a year that has one high season. #}
{% set straight_line = 0.8 %}
{# Steps within seven weeks, or two months, of each other are the same one. #}
{% set same_step = year // 8 + 1 %}

-- Neighbouring buckets see the same step, and the sharpest one is where it fell.
with ranked_steps as (

    select
        steps.*,
        max(steps.sharpness) over (
            partition by steps.series_id order by steps.bucket range between {{ same_step }} preceding and {{ same_step }} following
        ) as sharpest
    from {{ ref('shelfcast', 'steps') }} as steps
    where steps.known_after < {{ oldest_fold_bucket() }}

),

-- What a series' steps up to each bucket come to.
stepped as (

    select
        demand.series_id,
        demand.bucket,
        exp(sum(ln(steps.size))) as size
    from {{ ref('shelfcast', 'bucket_demand') }} as demand
    inner join ranked_steps as steps on demand.series_id = steps.series_id and demand.bucket >= steps.bucket
    where steps.sharpness = steps.sharpest
    group by demand.series_id, demand.bucket

),

-- A year that holds a step is no yardstick for a season, so the steps are undone first.
without_steps as (

    select
        demand.series_id,
        demand.bucket,
        demand.units / coalesce(stepped.size, 1) as units
    from {{ ref('shelfcast', 'bucket_demand') }} as demand
    left join stepped on demand.series_id = stepped.series_id and demand.bucket = stepped.bucket

),

windowed as (

    select
        series_id,
        bucket,
        units,
        first_value(bucket) over in_time as first_bucket,
        lag(units) over in_time as units_before,
        lead(units) over in_time as units_after,
        nullif(avg(units) over last_year, 0) as year_mean
    from without_steps
    window
        in_time as (partition by series_id order by bucket),
        last_year as (partition by series_id order by bucket rows {{ year - 1 }} preceding)

),

-- A first year that climbs or falls in a straight line shows growth. Only its middle can then be held against its mean.
first_year as (

    select
        series_id,
        bucket,
        regr_r2(units, bucket) over (partition by series_id order by bucket rows unbounded preceding) as explained
    from windowed
    where bucket < first_bucket + {{ year }}

),

-- In daily data, the middle one of three weeks passes over a single odd week, and keeps the edge of a season.
-- A year is a little more than 52 weeks, so in weekly data a week of an earlier year lies between two.
by_year as (

    select
        earlier.series_id,
        earlier.bucket + back.buckets as bucket,
        back.years,
        earlier.bucket + {{ year // 2 }} >= earlier.first_bucket + {{ year - 1 }} as is_centred,
        {%- if settings.is_daily %}
        case
            when earlier.units_before + earlier.units + earlier.units_after is null
                then coalesce(earlier.units, earlier.units_before, earlier.units_after)
            else greatest(least(earlier.units_before, earlier.units), least(greatest(earlier.units_before, earlier.units), earlier.units_after))
        end as units,
        {%- else %}
        earlier.units + back.fraction * coalesce(earlier.units_before - earlier.units, 0) as units,
        {%- endif %}
        -- The year around the bucket, or the series' first year, as far as the horizon allows.
        least(greatest(earlier.bucket + {{ year // 2 }}, earlier.first_bucket + {{ year - 1 }}), earlier.bucket + back.look_ahead) as year_end
    from windowed as earlier
    cross join (
        values
        {%- for back in settings.years_back %}
        ({{ back.years }}, {{ back.buckets }}, {{ back.fraction }}e0, {{ back.look_ahead }}){{ ',' if not loop.last }}
        {%- endfor %}
    ) as back (years, buckets, fraction, look_ahead)
    where earlier.bucket + back.buckets <= (select max(buckets.bucket) from {{ ref('shelfcast', 'buckets') }} as buckets)

),

indexed as (

    select
        by_year.*,
        by_year.units / yardstick.year_mean as season
    from by_year
    inner join windowed as yardstick on by_year.series_id = yardstick.series_id and by_year.year_end = yardstick.bucket
    left join first_year on by_year.series_id = first_year.series_id and by_year.year_end = first_year.bucket
    where by_year.is_centred or not coalesce(first_year.explained >= {{ straight_line }} and not isnan(first_year.explained), false)

),

over_years as (

    select
        series_id,
        bucket,
        count(season) as years,
        -- With three years or more, the highest and the lowest are left out.
        case
            when count(season) > 2 then (sum(season) - max(season) - min(season)) / (count(season) - 2)
            else avg(season)
        end as own_season,
        max(case when years = {{ settings.years_back[0].years if settings.years_back else 1 }} then season end) as last_season
    from indexed
    group by series_id, bucket

)

select
    windowed.series_id,
    windowed.bucket,
    cast(coalesce(over_years.years, 0) as int) as years,
    cast(over_years.own_season as float) as own_season,
    cast(over_years.last_season as float) as last_season,
    cast(windowed.units / windowed.year_mean as float) as actual_season,
    cast(abs(windowed.units - windowed.units_before) / windowed.year_mean as float) as change
from windowed
left join over_years on windowed.series_id = over_years.series_id and windowed.bucket = over_years.bucket
