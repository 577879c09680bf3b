-- The plan file or model, under our names. It may have only some of the series keys, or none.
{% set s = settings() %}
{{ config(enabled=staged('sales') and (s.plans_file or s.plans_model) is not none, materialized=view_over_files()) }}

{% for plans in sales_inputs(s, 'plans') %}
select
    {%- for column, expression in input_keys(s, plans).items() %}
    {{ expression }} as {{ column }},
    {%- endfor %}
    {{ input_period(s, plans, [s.date, 'date']) }} as period,
    {{ optional_column(plans, s.promo, 'double') }} as promo,
    {{ optional_column(plans, s.price, 'double') }} as price
from {{ plans.table }}
{% endfor %}
