-- Each series' level at each origin, which the models learn a multiple of, and its simplest forecasts.
{% set s = settings() %}
{{ config(materialized=table_if_listed(s)) }}
{# A two-stage model learns how much sells when anything does. #}
{% set learnt = 'nullif(y_#, 0)' if s.two_stage else 'y_#' %}

with windowed as (

    select
        series_id,
        origin,
        is_origin,
        {{ trailing_mean(s, 'y_#', s.level_window) }} as recent_mean,
        {{ trailing_mean(s, 'y_#', s.memory) }} as long_mean,
        {{ trailing_mean(s, learnt, s.level_window) }} as recent_level,
        {{ trailing_mean(s, learnt, s.memory) }} as long_level,
        {%- if s.discontinued_after %}
        {{ trailing_sum(s, 'cast(y_# = 0 as int)', s.discontinued_after) }} < {{ s.discontinued_after }} as is_selling,
        {%- else %}
        true as is_selling,
        {%- endif %}
        y_0
    from {{ ref('shelfcast', 'demand_by_cycle') }}

)

select
    windowed.series_id,
    windowed.origin,
    windowed.is_selling,
    -- The longer mean and a touch of the shop's keep a slow seller's level off zero.
    cast(coalesce(
        0.8 * coalesce(windowed.recent_level, windowed.long_level) + 0.2 * windowed.long_level + 0.01 * shop.mean_y,
        shop.mean_y
    ) as float) as level,
    {{ to_units(s, 'coalesce(windowed.recent_mean, windowed.long_mean, 0)') }} as moving_average,
    {{ to_units(s, 'cast(windowed.y_0 as double)') }} as last_units
from windowed
inner join {{ ref('shelfcast', 'shop_by_origin') }} as shop on windowed.origin = shop.origin
where windowed.is_origin
