-- Units by series and period. Sums are rounded so that the order of the rows cannot show in them.
{{ config(enabled=staged('sales')) }}
{% set settings = settings() %}
{% set sales_lines = ref('shelfcast', 'stg_sales__lines') %}
{% if settings.sales_model %}{% do check_sales_model(settings, sales_lines) %}{% endif %}

select
    {{ key_columns() }},
    period,
    {%- for driver in settings.series_drivers %}
    round(avg(driver_{{ slug(driver) }}), 8) as driver_{{ slug(driver) }},
    {%- endfor %}
    case
        when not coalesce(bool_or(is_out_of_stock), false)
            then round(sum({{ 'case when units < 0 then 0 else units end' if settings.returns == 'drop' else 'units' }}), 8)
    end as units
from {{ sales_lines }}
-- Rows after the last sale only carry plans.
where period <= (
    select max(sold.period)
    from {{ sales_lines }} as sold
    where sold.units is not null
)
group by {{ key_columns() }}, period
