-- The incoming file or model, under our names. A row of no units is no delivery.
{% set settings = settings() %}
{{ config(enabled=true if settings.incoming_file or settings.incoming_model else false, materialized=view_over_files()) }}

{% for incoming in sales_inputs(settings, 'incoming') %}
{%- set units = required_column(incoming, ['units', 'quantity', settings.target], 'double') %}
select
    {%- for key in settings.series %}
    {%- if settings.single_series %}
    'total' as {{ attribute(key) }},
    {%- else %}
    coalesce({{ required_column(incoming, key, 'string') }}, '(blank)') as {{ attribute(key) }},
    {%- endif %}
    {%- endfor %}
    {{ required_column(incoming, ['date', settings.date], 'int' if settings.grain == 'number' else 'date') }} as due_on,
    {{ input_period(settings, incoming, ['date', settings.date]) }} as period,
    {{ units }} as units
from {{ incoming.table }}
where {{ units }} is distinct from 0
{{ "union all" if not loop.last }}
{% endfor %}
