-- The simplest forecasts of each series at each origin, and the level that plain boosting learns a multiple of.
{% set settings = settings() %}
{{ config(materialized='table' if settings.forecast_rows == 'listed' else 'view') }}
{# A two-stage model learns how much sells when anything does. #}
{% set learnt, long_level = ('nullif(units, 0)', 'mean_when_sold') if settings.two_stage else ('units', 'mean_units') %}
{# The level is mostly recent demand. The longer mean and a touch of the shop's keep a slow seller's level off zero. #}
{% set recent_weight, long_weight, shop_weight = 0.8, 0.2, 0.01 %}

with windowed as (

    select
        series_id,
        period as origin,
        is_origin,
        units,
        avg(units) over recent as recent_mean,
        avg({{ learnt }}) over recent as recent_level,
        {%- if settings.discontinued_after %}
        count(case when units = 0 then 1 end) over (
            partition by series_id order by period {{ settings.frame }} {{ settings.discontinued_after - 1 }} preceding
        ) < {{ settings.discontinued_after }} as is_selling
        {%- else %}
        true as is_selling
        {%- endif %}
    from {{ ref('shelfcast', 'history') }}
    where lead_in < {{ [settings.level_window, settings.discontinued_after or 0] | max }}
    window recent as (partition by series_id order by period {{ settings.frame }} {{ settings.level_window - 1 }} preceding)

)

select
    windowed.series_id,
    windowed.origin,
    windowed.is_selling,
    cast(coalesce(
        {{ recent_weight }} * coalesce(windowed.recent_level, long_run.{{ long_level }})
        + {{ long_weight }} * long_run.{{ long_level }} + {{ shop_weight }} * shop.mean_units,
        shop.mean_units
    ) as float) as level,
    {{ to_units('coalesce(windowed.recent_mean, long_run.mean_units, 0)') }} as moving_average,
    {{ to_units('cast(windowed.units as double)') }} as last_units
from windowed
inner join {{ ref('shelfcast', 'long_run') }} as long_run on windowed.series_id = long_run.series_id and windowed.origin = long_run.origin
inner join {{ ref('shelfcast', 'shop_by_origin') }} as shop on windowed.origin = shop.origin and shop.slot = 0
where windowed.is_origin
