-- The groups that each series belongs to. A group's id is made from its first member's, and the whole shop is 0.
{# More than any series_id, so that the ids of two groupings never meet. #}
{% set ids_per_grouping = 2 ** 32 %}

select
    {%- for name, columns in settings().group_columns.items() %}
    {%- if columns %}
    {{ grouping_number(name) * ids_per_grouping }} + min(series_id) over (partition by {{ columns | join(', ') }}) as group_{{ name }},
    {%- else %}
    0 as group_{{ name }},
    {%- endif %}
    {%- endfor %}
    series_id
from {{ ref('shelfcast', 'series') }}
