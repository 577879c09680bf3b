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
        *,
        row_number() over (partition by period order by known, group_id) as position
    from of_groups
    where known > 0

)

select
    wanted.series_id,
    wanted.origin,
    min_by(ranked.mean_units, ranked.position) as peer_level,
    min_by(ranked.mean_units, case when ranked.mean_units > 0 then ranked.position end) as selling_level
from {{ ref('shelfcast', 'series_origins') }} as wanted
inner join {{ ref('shelfcast', 'group_members') }} as members on wanted.series_id = members.series_id
inner join ranked on members.group_id = ranked.group_id and wanted.origin = ranked.period
group by wanted.series_id, wanted.origin
