-- The members of each total. A total is forecast as a series of its own, whose id is negative: -1 for the whole shop.
-- The others are the larger groups of one grouping, so a series is in at most one of them.
{{ config(enabled=settings().has_totals) }}
{# A total tells more than its members do where no few of them rule it: it is spread as widely as 10 equal ones. #}
{% set fewest_equal_members = 10 %}
{# Totals are to stay a small part of the build. #}
{% set most_groups = 100 %}

with members as (

    select
        members.group_id,
        members.grouping,
        members.series_id,
        series.place,
        series.start_period,
        cast(coalesce(series.mean_units, 0) as double) as size
    from {{ ref('shelfcast', 'group_members') }} as members
    inner join {{ ref('shelfcast', 'series') }} as series on members.series_id = series.series_id
    where series.start_period is not null

),

large_groups as (

    select
        group_id,
        grouping,
        count(*) over (partition by grouping) as group_count
    from members
    group by group_id, grouping
    having sum(size) > 0 and power(sum(size), 2) >= {{ fewest_equal_members }} * sum(size * size)

),

-- A grouping with one group would mostly repeat the whole shop.
finest as (

    select grouping
    from large_groups
    where group_count between 2 and {{ most_groups }}
    order by group_count desc, grouping asc
    limit 1

),

totals as (

    select
        group_id,
        cast(-1 - count(nullif(group_id, 0)) over (order by group_id rows unbounded preceding) as int) as total_id
    from large_groups
    where group_id = 0 or grouping in (select finest.grouping from finest)

)

select
    totals.total_id,
    members.series_id,
    members.place,
    members.start_period,
    members.size / sum(members.size) over (partition by totals.total_id) as share
from totals
inner join members on totals.group_id = members.group_id
