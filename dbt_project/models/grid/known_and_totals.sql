-- The known columns of the series, and those of the totals. A total has its members' mean number, by their usual demand,
-- and the text that they all share.
{% set settings = settings() %}
{{ config(enabled='known' in settings.tables, materialized='view') }}
{% set texts, numbers = texts_and_numbers(ref('shelfcast', 'known_values'), settings.known_columns) %}

select
    series_id,
    {%- for column in texts + numbers %}
    {{ column }},
    {%- endfor %}
    period
from {{ ref('shelfcast', 'known_values') }}
{%- if settings.has_totals %}

union all

select
    members.total_id as series_id,
    {%- for column in texts %}
    case when min({{ column }}) = max({{ column }}) then min({{ column }}) end as {{ column }},
    {%- endfor %}
    {%- for column in numbers %}
    cast(sum({{ column }} * members.share) / nullif(sum(case when {{ column }} is not null then members.share end), 0) as float) as {{ column }},
    {%- endfor %}
    known.period
from {{ ref('shelfcast', 'known_values') }} as known
inner join {{ ref('shelfcast', 'total_members') }} as members on known.series_id = members.series_id
group by members.total_id, known.period
{%- endif %}
