-- The shape of recent demand, from running sums of its powers and products.
{% set s = settings() %}
{{ config(enabled=uses('shape'), materialized=table_if_listed(s)) }}
{% set n = s.shape_window %}
{% set y = 'cast(y_# as double)' %}

with linked as (

    select
        *,
        {%- for slot in range(s.cycle - 1) %}
        y_{{ slot + 1 }} as previous_{{ slot }},
        {%- endfor %}
        {{ cycles_ago(s, 'y_0', 1) }} as previous_{{ s.cycle - 1 }},
        case when {{ cycles_ago(s, 'origin', 1) }} is null then origin - {{ s.cycle }} end as missing_cycle
    from {{ ref('shelfcast', 'demand_by_cycle') }}

),

broken as (

    select
        *,
        greatest(
            max(missing_cycle) over (partition by series_id order by origin rows unbounded preceding),
            max({{ latest_period(s, 'y_# is distinct from 0') }}) over (
                partition by series_id order by origin rows between unbounded preceding and 1 preceding
            )
        ) as earlier_break
    from linked

),

runs as (

    select
        broken.*,
        broken.origin - timeline.first_period as t,
        greatest(
            {%- for slot in range(s.cycle) %}
            broken.origin - {{ slot }} - case
                {%- for back in range(slot, s.cycle) %}
                when broken.y_{{ back }} is distinct from 0 then broken.origin - {{ back }}
                {%- endfor %}
                else broken.earlier_break
            end,
            {%- endfor %}
            0
        ) as zero_run
    from broken
    cross join {{ ref('shelfcast', 'timeline') }} as timeline

),

moments as (

    select
        series_id,
        origin,
        is_origin,
        {{ trailing_mean(s, y, n) }} as mean_y,
        {{ trailing_mean(s, y ~ ' * y_#', n) }} as mean_y2,
        {{ trailing_mean(s, y ~ ' * y_# * y_#', n) }} as mean_y3,
        {{ trailing_mean(s, y ~ ' * previous_#', n) }} as mean_product,
        {{ trailing_mean(s, y ~ ' * (t - #)', n) }} as mean_yt,
        {{ trailing_mean(s, 'case when y_# is not null then t - # end', n) }} as mean_t,
        {{ trailing_mean(s, 'case when y_# is not null then power(t - #, 2) end', n) }} as mean_t2,
        max(greatest(y_{{ range(s.cycle) | join(', y_') }}, y_0)) over {{ last_periods(s, n) }} as peak,
        least({{ n }}, max(zero_run) over {{ last_periods(s, n) }}) as longest_zero_run
    from runs

),

centred as (

    select
        *,
        nullif({{ variance('mean_y', 'mean_y2') }}, 0) as variance_y,
        nullif({{ variance('mean_t', 'mean_t2') }}, 0) as variance_t
    from moments
    where is_origin

)

-- Rounded, because differences of large sums leave noise that would vary from build to build.
select
    series_id,
    origin,
    peak,
    longest_zero_run,
    sqrt(variance_y) / mean_y as variation,
    round((mean_y3 - 3 * mean_y * mean_y2 + 2 * power(mean_y, 3)) / power(variance_y, 1.5), 5) as skew,
    round((mean_yt - mean_y * mean_t) / sqrt(variance_y * variance_t), 5) as trend,
    round((mean_product - mean_y * mean_y) / variance_y, 5) as autocorrelation
from centred
