-- Drivers that each series has of its own, such as returns or order counts, as known at the origin.
{% set s = settings() %}
{{ config(enabled=uses('series_drivers'), materialized=table_if_listed(s)) }}

with windowed as (

    select
        series_id,
        origin,
        {%- for driver in s.series_drivers %}
        {%- for n in s.driver_windows %}
        {{ trailing_mean(s, 'driver_%s_#' % slug(driver), n) }} as own_{{ slug(driver) }}_mean_{{ n }},
        {%- endfor %}
        {%- endfor %}
        is_origin
    from {{ ref('shelfcast', 'demand_by_cycle') }}

)

select * from windowed
where is_origin
