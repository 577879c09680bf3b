-- Demand a year before the target, and how it compared with the level a year before the origin.
{% set settings = family('last_year') %}

with year_ago as (

    select
        *,
        origin - {{ settings.year or 0 }} as origin_then
    from {{ ref('shelfcast', 'targets') }}

),

targets as (

    select
        *,
        origin_then + horizon as target_then,
        origin_then + horizon + slot as week_end_then
    from year_ago
    inner join {{ ref('shelfcast', 'series_groups') }} using (series_id)

),

-- No window that is read below ends later than this.
latest as (

    select max(origin) - {{ settings.last_year_age }} as period
    from {{ ref('shelfcast', 'origins') }}

),

own as (

    select
        series_id,
        period,
        units,
        avg(units) over last_week as week_mean,
        avg(units) over recent as recent_mean
    from {{ ref('shelfcast', 'history') }}
    where period <= (select latest.period from latest)
    window
        last_week as (partition by series_id order by period {{ settings.frame }} {{ settings.cycle - 1 }} preceding),
        recent as (partition by series_id order by period {{ settings.frame }} {{ settings.level_window - 1 }} preceding)

),

of_groups as (

    select
        group_id,
        period,
        sum(units) over last_week / nullif(sum(known) over last_week, 0) as week_mean,
        sum(units) over recent / nullif(sum(known) over recent, 0) as recent_mean
    from {{ ref('shelfcast', 'group_history') }}
    where period <= (select latest.period from latest)
    window
        last_week as (partition by group_id order by period {{ settings.frame }} {{ settings.cycle - 1 }} preceding),
        recent as (partition by group_id order by period {{ settings.frame }} {{ whole_weeks(settings.level_window) - 1 }} preceding)

)

select
    targets.series_id,
    targets.origin,
    targets.horizon,
    {%- for group in settings.group_columns %}
    {{ group }}_then.week_mean / nullif({{ group }}_before.recent_mean, 0) as {{ group }}_last_year_lift,
    {%- endfor %}
    {{ 'week_then.week_mean as last_year_week,' if settings.is_daily }}
    day_then.units as last_year,
    week_then.week_mean / nullif(origin_then.recent_mean, 0) as last_year_lift
from targets
inner join own as week_then on targets.series_id = week_then.series_id and targets.week_end_then = week_then.period
left join own as day_then on targets.series_id = day_then.series_id and targets.target_then = day_then.period
left join own as origin_then on targets.series_id = origin_then.series_id and targets.origin_then = origin_then.period
{%- for group in settings.group_columns %}
left join of_groups as {{ group }}_then on targets.group_{{ group }} = {{ group }}_then.group_id and targets.week_end_then = {{ group }}_then.period
left join of_groups as {{ group }}_before
    on targets.group_{{ group }} = {{ group }}_before.group_id and targets.origin_then = {{ group }}_before.period
{%- endfor %}
