-- The driver table, with a row for each of its driver columns.
{{ config(enabled=staged('sales', 'drivers')) }}
{% set settings = settings() %}

with observed as (

    {%- for drivers in sales_inputs(settings, 'drivers') %}
    {%- for driver in settings.drivers %}

    select
        {{ input_period(settings, drivers, [settings.date, 'date']) }} as period,
        {{ optional_column(drivers, [settings.place, 'place'], 'string') }} as place,
        {{ literal(driver) }} as driver,
        {{ required_column(drivers, driver, 'double') }} as value
    from {{ drivers.table }}
    {{ "union all" if not loop.last }}
    {%- endfor %}
    {%- endfor %}

)

select
    period,
    place,
    driver,
    round(avg(value), 8) as value
from observed
where value is not null
group by period, place, driver
