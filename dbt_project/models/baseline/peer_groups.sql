-- The series that are most like each one: its smallest group with enough members to give a season, or else the shop.
{{ config(enabled=settings().has_seasons) }}

with members as (

    select
        members.series_id,
        members.group_id,
        count(case when series.sale_count > 0 then 1 end) over (partition by members.group_id) as size
    from {{ ref('shelfcast', 'group_members') }} as members
    inner join {{ ref('shelfcast', 'series') }} as series on members.series_id = series.series_id

),

ranked as (

    select
        *,
        row_number() over (partition by series_id order by size, group_id) as position
    from members
    where size >= 10 or group_id = 0

)

select
    series_id,
    group_id as season_group
from ranked
where position = 1
{%- if settings().has_totals %}

union all

-- A total is its own group, so that it counts in no other.
select distinct
    total_id as series_id,
    total_id as season_group
from {{ ref('shelfcast', 'total_members') }}
{%- endif %}
