-- Drivers that each series has of its own, such as returns or order counts, as known at the origin.
{% set settings = family('series_drivers') %}

with history as (

    select * from {{ ref('shelfcast', 'history') }}
    where lead_in < {{ settings.driver_windows | max }}

),

windowed as (

    select
        series_id,
        period as origin,
        {%- for driver, n in pairs(settings.driver_columns, settings.driver_windows) %}
        avg({{ driver }}) over (
            partition by series_id
            order by period {{ settings.frame }} {{ n - 1 }} preceding
        ) as own_{{ driver.removeprefix('driver_') }}_mean_{{ n }},
        {%- endfor %}
        is_origin
    from history

)

select *
from windowed
where is_origin
