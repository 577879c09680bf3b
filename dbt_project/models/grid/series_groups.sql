-- The groups that each series belongs to. A group's id is made from its first member's, and the whole shop is 0.
select
    {%- for name, columns in settings().group_columns.items() %}
    {%- if columns %}
    {{ loop.index * 2 ** 32 }} + min(series_id) over (partition by {{ columns | join(', ') }}) as group_{{ name }},
    {%- else %}
    0 as group_{{ name }},
    {%- endif %}
    {%- endfor %}
    series_id
from {{ ref('shelfcast', 'series') }}
