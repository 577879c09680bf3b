-- The plan file or model, under our names. It may have only some of the series keys, or none.
{% set settings = settings() %}
{{ config(enabled=staged('sales') and (settings.plans_file or settings.plans_model) is not none, materialized=view_over_files()) }}

{% for plans in sales_inputs(settings, 'plans') %}
select
    {%- for column, expression in input_keys(settings, plans).items() %}
    {{ expression }} as {{ column }},
    {%- endfor %}
    {%- for column in known_inputs(settings) %}
    {{ optional_column(plans, column.given_as, column.type) }} as {{ column.name }},
    {%- endfor %}
    {{ input_period(settings, plans, [settings.date, 'date']) }} as period,
    {{ optional_column(plans, settings.promo, 'double') }} as promo,
    {{ optional_column(plans, settings.price, 'double') }} as price
from {{ plans.table }}
{% endfor %}
