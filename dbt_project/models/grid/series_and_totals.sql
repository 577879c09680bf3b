-- Everything that gets a baseline and features: the series, and the totals. Figures about the shop read `series` instead.
{{ config(materialized='view') }}

select
    series_id,
    place,
    weight,
    unit_value,
    start_period,
    history_start,
    launch_period,
    end_period,
    known_from,
    draw
from {{ ref('shelfcast', 'series') }}
{%- if settings().has_totals %}

union all

select
    total_id as series_id,
    min(place) as place,
    1 as weight,
    null as unit_value,
    min(start_period) as start_period,
    min(start_period) as history_start,
    null as launch_period,
    null as end_period,
    min(start_period) as known_from,
    {{ stable_fraction('cast(total_id as string)') }} as draw
from {{ ref('shelfcast', 'total_members') }}
group by total_id
{%- endif %}
