-- The sales as they came, order lines or totals, under our names.
{{ config(enabled=staged('sales'), materialized=view_over_files()) }}
{% set settings = settings() %}
{% set sales = sales_inputs(settings, 'sales') | first %}
{% set when = 'int' if settings.grain == 'number' else 'date' %}
{% set sold_on = required_column(sales, settings.date, when) %}

select
    {%- for key in settings.series %}
    {%- if settings.single_series %}
    'total' as {{ attribute(key) }},
    {%- else %}
    coalesce({{ required_column(sales, key, 'string') }}, '(blank)') as {{ attribute(key) }},
    {%- endif %}
    {%- endfor %}
    {%- for column, expression in input_facts(settings, sales).items() %}
    {{ expression }} as {{ column }},
    {%- endfor %}
    {%- for driver in settings.series_drivers %}
    {{ required_column(sales, driver, 'double') }} as driver_{{ slug(driver) }},
    {%- endfor %}
    {%- for event in settings.event_columns %}
    {{ required_column(sales, event, 'double') }} > 0 as event_{{ loop.index }},
    {%- endfor %}
    {%- for column in known_inputs(settings) %}
    {{ optional_column(sales, column.given_as, column.type) }} as {{ column.name }},
    {%- endfor %}
    {{ sold_on }} as sold_on,
    {%- if settings.stock %}
    {{ required_column(sales, settings.date, 'int' if settings.grain == 'number' else 'timestamp') }} as sold_at,
    {%- endif %}
    {{ input_period(settings, sales, settings.date) }} as period,
    {{ required_column(sales, settings.target, 'double') }} as units,
    {{ required_column(sales, settings.stockout, 'double') ~ ' > 0' if settings.stockout else 'false' }} as is_out_of_stock,
    {{ optional_column(sales, settings.promo, 'double') }} as promo,
    {{ optional_column(sales, settings.price, 'double') }} as price
from {{ sales.table }}
{#- The import has already left these rows out of a file. #}
{%- for bound, sign in [(settings.since, '>='), (settings.until, '<=')] if settings.sales_model and bound is not none %}
{{ 'where' if loop.first else 'and' }} {{ sold_on }} {{ sign }} cast({{ literal(bound | string) }} as {{ when }})
{%- endfor %}
