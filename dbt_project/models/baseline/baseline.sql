-- The forecast that the models start from: level x season x weekday lift x special-day lift.
{% set settings = settings() %}
{{ config(enabled=settings.has_baseline) }}

with parts as (

    select
        targets.series_id,
        targets.origin,
        targets.horizon,
        levels.plain_level as level,
        {%- if settings.has_seasons %}
        at_target.years,
        at_target.last_season,
        coalesce(at_target.own_season, 1) as own_season,
        coalesce(at_target.group_season, 1) as group_season,
        coalesce(at_target.shop_season, 1) as shop_season,
        coalesce(at_origin.own_weight, 0) as own_weight,
        coalesce(at_origin.group_weight, 0) as group_weight,
        {%- endif %}
        {{ 'weekday_lifts.lift' if settings.has_special_days else '1e0' }} as weekday_lift,
        {{ 'coalesce(special_days.lift, 1)' if settings.has_special_days else '1e0' }} as special_day_lift
    from {{ ref('shelfcast', 'targets') }} as targets
    inner join {{ ref('shelfcast', 'levels') }} as levels on targets.series_id = levels.series_id and targets.origin = levels.origin
    {%- if settings.has_seasons %}
    left join {{ ref('shelfcast', 'cycles') }} as target_cycle on targets.period = target_cycle.period
    left join {{ ref('shelfcast', 'cycles') }} as next_cycle on targets.origin + 1 = next_cycle.period
    left join {{ ref('shelfcast', 'seasons') }} as at_target on targets.series_id = at_target.series_id and target_cycle.cycle = at_target.cycle
    left join {{ ref('shelfcast', 'seasons') }} as at_origin on targets.series_id = at_origin.series_id and next_cycle.cycle = at_origin.cycle
    {%- endif %}
    {%- if settings.has_special_days %}
    inner join {{ ref('shelfcast', 'series') }} as series on targets.series_id = series.series_id
    left join {{ ref('shelfcast', 'special_days') }} as special_days on series.place = special_days.place and targets.period = special_days.period
    inner join {{ ref('shelfcast', 'weekday_lifts') }} as weekday_lifts
        on targets.series_id = weekday_lifts.series_id and targets.origin = weekday_lifts.origin and targets.horizon = weekday_lifts.horizon
    {%- endif %}

),

with_season as (

    select
        *,
        {{ 'own_weight * own_season + (1 - own_weight) * (1 + group_weight * (group_season - 1))' if settings.has_seasons else '1e0' }} as season
    from parts

)

select
    *,
    level * season * weekday_lift * special_day_lift as baseline
from with_season
