-- The sales as they came, order lines or totals, under our names.
{{ config(enabled=staged('sales'), materialized=view_over_files()) }}
{% set s = settings() %}
{% set sales = sales_inputs(s, 'sales') | first %}
{% set when = 'int' if s.grain == 'number' else 'date' %}
{% set sold_on = required_column(sales, s.date, when) %}

select
    {%- for key in s.series %}
    {%- if s.single_series %}
    'total' as {{ attribute(key) }},
    {%- else %}
    coalesce({{ required_column(sales, key, 'string') }}, '(blank)') as {{ attribute(key) }},
    {%- endif %}
    {%- endfor %}
    {%- for column, expression in input_facts(s, sales).items() %}
    {{ expression }} as {{ column }},
    {%- endfor %}
    {%- for driver in s.series_drivers %}
    {{ required_column(sales, driver, 'double') }} as driver_{{ slug(driver) }},
    {%- endfor %}
    {%- for event in s.event_columns %}
    {{ required_column(sales, event, 'double') }} > 0 as event_{{ loop.index }},
    {%- endfor %}
    {{ sold_on }} as sold_on,
    {{ input_period(s, sales, s.date) }} as period,
    {{ required_column(sales, s.target, 'double') }} as units,
    {{ required_column(sales, s.stockout, 'double') ~ ' > 0' if s.stockout else 'false' }} as is_out_of_stock,
    {{ optional_column(sales, s.promo, 'double') }} as promo,
    {{ optional_column(sales, s.price, 'double') }} as price
from {{ sales.table }}
{#- The import has already left these rows out of a file. #}
{%- for bound, sign in [(s.since, '>='), (s.until, '<=')] if s.sales_model and bound is not none %}
{{ 'where' if loop.first else 'and' }} {{ sold_on }} {{ sign }} cast({{ literal(bound | string) }} as {{ when }})
{%- endfor %}
