-- One row per group and member. The whole shop is always a group, with no name unless the settings list it.
-- A grouping is one way to divide the series into groups, such as by store. The whole shop's is 0.
{% set groups = settings().group_columns %}
{% set whole_shop = groups.items() | rejectattr(1) | map('first') | first | default('') %}
{{ config(materialized='view') }}
{% for name, columns in groups.items() if columns %}
select
    group_{{ name }} as group_id,
    {{ grouping_number(name) }} as grouping,
    '{{ name }}' as group_name,
    series_id
from {{ ref('shelfcast', 'series_groups') }}

union all
{% endfor %}
select
    cast(0 as bigint) as group_id,
    0 as grouping,
    '{{ whole_shop }}' as group_name,
    series_id
from {{ ref('shelfcast', 'series_groups') }}
