-- The groups that each series belongs to. A group goes by its first member's id, which joins faster than text.
{{ config(enabled=settings().groups | length > 0) }}

select
    {%- for name, columns in groups().items() %}
    {{ 'min(series_id) over (partition by ' ~ columns | join(', ') ~ ')' if columns else 0 }} as {{ 'group_' ~ name }},
    {%- endfor %}
    series_id
from {{ ref('shelfcast', 'series') }}
