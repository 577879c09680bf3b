-- Units by series and period. Sums are rounded so that the order of the rows cannot show in them.
{{ config(enabled=staged('sales')) }}
{% set settings = settings() %}
{% set sales_lines = ref('shelfcast', 'stg_sales__lines') %}
{% if settings.sales_model %}{% do check_sales_model(settings, sales_lines) %}{% endif %}
{# A group for each row is the costliest step of reading the sales, so a table of totals is taken as it is. #}
{% set is_summed = may_repeat_periods(sales_lines) %}
{% set units = 'case when units < 0 then 0 else units end' if settings.returns == 'drop' else 'units' %}

select
    {{ key_columns() }},
    period,
    {%- for driver in settings.series_drivers %}
    round({{ 'avg' if is_summed }}(driver_{{ slug(driver) }}), 8) as driver_{{ slug(driver) }},
    {%- endfor %}
    case
        when not coalesce({{ 'bool_or' if is_summed }}(is_out_of_stock), false)
            then round({{ 'sum' if is_summed }}({{ units }}), 8)
    end as units
from {{ sales_lines }}
-- Rows after the last sale only carry plans.
where period <= (
    select max(sold.period)
    from {{ sales_lines }} as sold
    where sold.units is not null
)
{%- if is_summed %}
group by {{ key_columns() }}, period
{%- endif %}
