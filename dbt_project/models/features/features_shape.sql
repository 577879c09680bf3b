-- The shape of recent demand: its peak, its runs of zeros, and its moments.
{% set settings = family('shape') %}

with history as (

    select
        series_id,
        period,
        is_origin,
        cast(units as double) as units
    from {{ ref('shelfcast', 'history') }}
    where lead_in < {{ 2 * whole_weeks(settings.shape_window) }}

),

linked as (

    select
        *,
        case when lag(period) over in_time = period - 1 then lag(units) over in_time end as previous_units
    from history
    window in_time as (partition by series_id order by period)

),

runs as (

    select
        *,
        case
            when units = 0 then period + 1 - max(case when previous_units is distinct from 0 then period end) over so_far
            else 0
        end as zero_run
    from linked
    window so_far as (partition by series_id order by period rows unbounded preceding)

),

moments as (

    select
        series_id,
        period as origin,
        is_origin,
        max(units) over whole_weeks as peak,
        max(zero_run) over whole_weeks as longest_zero_run,
        avg(units) over recent as mean_units,
        -- Rounding can leave a constant series with a trace of variance.
        case when min(units) over recent < max(units) over recent then var_pop(units) over recent end as variance,
        avg(power(units, 3)) over recent as mean_cube,
        avg(units * previous_units) over recent as mean_product,
        covar_pop(units, period) over recent as covariance_with_time,
        nullif(var_pop(case when units is not null then period end) over recent, 0) as variance_of_time
    from runs
    window
        recent as (partition by series_id order by period {{ settings.frame }} {{ settings.shape_window - 1 }} preceding),
        whole_weeks as (partition by series_id order by period {{ settings.frame }} {{ whole_weeks(settings.shape_window) - 1 }} preceding)

)

-- Rounded, because differences of large sums leave noise that would vary from build to build.
select
    series_id,
    origin,
    peak,
    least(longest_zero_run, {{ settings.shape_window }}) as longest_zero_run,
    sqrt(variance) / mean_units as variation,
    round((mean_cube - 3 * mean_units * variance - power(mean_units, 3)) / power(variance, 1.5), 5) as skew,
    round(covariance_with_time / sqrt(variance * variance_of_time), 5) as trend,
    round((mean_product - mean_units * mean_units) / variance, 5) as autocorrelation
from moments
where is_origin
