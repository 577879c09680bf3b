-- The clean demand of the series, and that of the totals.
{% set settings = settings() %}
{{ config(materialized='view') }}

select
    series_id,
    period,
    {%- for driver in settings.driver_columns %}
    {{ driver }},
    {%- endfor %}
    units
from {{ ref('shelfcast', 'clean_demand') }}
{%- if settings.has_totals %}

union all

select
    series_id,
    period,
    {%- for driver in settings.driver_columns %}
    null as {{ driver }},
    {%- endfor %}
    units
from {{ ref('shelfcast', 'total_demand') }}
{%- endif %}
