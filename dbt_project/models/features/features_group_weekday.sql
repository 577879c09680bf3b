-- How the target's weekday compares with an average day, in each of a series' groups.
{% set settings = family('group_weekday') %}
{% set weeks = settings.weekday_weeks | max %}

with origins as (

    select * from {{ ref('shelfcast', 'origins') }}

),

group_history as (

    select
        *,
        cast(floor(period / 7) as int) as week
    from {{ ref('shelfcast', 'group_history') }}
    where period > (select min(origins.origin) - {{ 7 * weeks }} from origins)

),

targets as (

    select *
    from {{ ref('shelfcast', 'targets') }}
    inner join {{ ref('shelfcast', 'group_members') }} using (series_id)
    where group_name <> ''

),

windowed as (

    select
        group_id,
        period,
        sum(units) over same_weekday / nullif(sum(known) over same_weekday, 0) as weekday_mean,
        sum(units) over all_days / nullif(sum(known) over all_days, 0) as overall_mean
    from group_history
    window
        same_weekday as (partition by group_id, period % 7 order by week {{ settings.frame }} {{ weeks - 1 }} preceding),
        all_days as (partition by group_id order by period {{ settings.frame }} {{ 7 * weeks - 1 }} preceding)

),

read_by_targets as (

    select *
    from windowed
    where period > (select min(origins.origin) - 7 from origins)

),

-- With inner joins, the planner would first pair every period of a group with every other.
lifts as (

    select
        targets.series_id,
        targets.origin,
        targets.horizon,
        targets.group_name,
        at_weekday.weekday_mean / nullif(at_origin.overall_mean, 0) as lift
    from targets
    left join read_by_targets as at_weekday on targets.group_id = at_weekday.group_id and targets.latest_same_weekday = at_weekday.period
    left join read_by_targets as at_origin on targets.group_id = at_origin.group_id and targets.origin = at_origin.period

)

select
    series_id,
    origin,
    {%- for group in settings.group_columns %}
    max(case when group_name = '{{ group }}' then lift end) as {{ group }}_weekday_lift,
    {%- endfor %}
    horizon
from lifts
group by series_id, origin, horizon
