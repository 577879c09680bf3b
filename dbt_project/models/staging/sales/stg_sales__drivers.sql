-- The driver table, with a row for each of its driver columns.
{{ config(enabled=staged('sales', 'drivers')) }}
{% set s = settings() %}

with observed as (

    {%- for drivers in sales_inputs(s, 'drivers') %}
    {%- for driver in s.drivers %}

    select
        {{ input_period(s, drivers, [s.date, 'date']) }} as period,
        {{ optional_column(drivers, [s.place, 'place'], 'string') }} as place,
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
