-- The level of each series' smallest group that has some history. A series with none of its own starts from it.
{% set settings = settings() %}
{{ config(enabled=settings.has_baseline, materialized='ephemeral') }}
{% set middle = settings.baseline_windows[1] %}

with of_groups as (

    select
        group_id,
        period,
        sum(units) over recent / nullif(sum(known) over recent, 0) as mean_units,
        sum(known) over recent as known
    from {{ ref('shelfcast', 'group_history') }}
    where period > (select min(origins.origin) - {{ middle }} from {{ ref('shelfcast', 'origins') }} as origins)
    window recent as (partition by group_id order by period {{ settings.frame }} {{ middle - 1 }} preceding)

),

-- Of two groups of the same size, the one with the lower id comes first.
ranked as (

    select
        wanted.series_id,
        wanted.origin,
        of_groups.mean_units,
        row_number() over (partition by wanted.series_id, wanted.origin order by of_groups.known, of_groups.group_id) as position
    from {{ ref('shelfcast', 'series_origins') }} as wanted
    inner join {{ ref('shelfcast', 'group_members') }} as members on wanted.series_id = members.series_id
    inner join of_groups on members.group_id = of_groups.group_id and wanted.origin = of_groups.period
    where of_groups.known > 0

)

select
    series_id,
    origin,
    min_by(mean_units, position) as peer_level,
    min_by(mean_units, case when mean_units > 0 then position end) as selling_level
from ranked
group by series_id, origin
