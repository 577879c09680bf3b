-- How many rows each of a series' groups lists in the target period. The list is known ahead, like a plan.
{{ config(enabled=uses('listings'), materialized='table') }}

select
    listed.series_id,
    {%- for name in groups() %}
    cast(count(*) over (partition by members.group_{{ name }}, listed.period) as int) as {{ name }}_listed,
    {%- endfor %}
    listed.period
from {{ ref('shelfcast', 'listed_rows') }} as listed
inner join {{ ref('shelfcast', 'series_groups') }} as members on listed.series_id = members.series_id
