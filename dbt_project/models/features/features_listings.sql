-- How many rows each of a series' groups lists in the target period. The list is known ahead, like a plan.
{% set settings = family('listings') %}

with listed as (

    select * from {{ ref('shelfcast', 'listed_rows') }}

),

members as (

    select * from {{ ref('shelfcast', 'series_groups') }}

)

select
    listed.series_id,
    {%- for group in settings.group_columns %}
    cast(count(*) over (partition by members.group_{{ group }}, listed.period) as int) as {{ group }}_listed,
    {%- endfor %}
    listed.period
from listed
inner join members on listed.series_id = members.series_id
