-- The forecast that the models start from: level x season x weekday lift x special-day lift.
-- The level holds the growth up to the target, and the special-day lift holds the series' own lift from events.
{% set settings = settings() %}
{{ config(enabled=settings.has_baseline) }}
{# Growth goes on in a straight line, and loses this share of its pace in a year. It halves a level at most. #}
{% set damping, least_growth = (1 - 0.5) ** (1 / (settings.year or 1)), 0.5 %}

with parts as (

    select
        targets.series_id,
        targets.origin,
        targets.horizon,
        levels.plain_level,
        greatest({{ least_growth }}, 1 + levels.growth_per_period * (
            levels.level_age + {{ damping }}e0 * (1 - power({{ damping }}e0, targets.horizon)) / (1 - {{ damping }}e0)
        )) as growth,
        {%- if settings.has_seasons %}
        at_target.years,
        at_target.last_season,
        coalesce(at_target.own_season, 1) as own_season,
        coalesce(at_target.group_season, 1) as group_season,
        coalesce(at_target.shop_season, 1) as shop_season,
        coalesce(at_origin.own_weight, 0) as own_weight,
        coalesce(at_origin.group_weight, 0) as group_weight,
        {%- endif %}
        {%- if settings.has_events %}
        -- While a new event goes on, it does what it has done so far.
        coalesce(
            case when event_ahead.is_new and event_so_far.is_new then levels.new_event_mean / nullif(levels.plain_level, 0) end,
            event_lifts.lift,
            1
        ) as event_lift,
        {%- else %}
        1e0 as event_lift,
        {%- endif %}
        -- Nothing could have foreseen these rows, and nothing like them is to come, so they are not trained on.
        levels.is_before_growth {{- ' or coalesce(event_ahead.is_new, false)' if settings.has_events }} as is_unteachable,
        {{ 'weekday_lifts.lift' if settings.has_special_days else '1e0' }} as weekday_lift,
        {{ 'coalesce(special_days.lift, 1)' if settings.has_special_days else '1e0' }} as day_lift
    from {{ ref('shelfcast', 'targets') }} as targets
    inner join {{ ref('shelfcast', 'levels') }} as levels on targets.series_id = levels.series_id and targets.origin = levels.origin
    {%- if settings.has_seasons %}
    inner join {{ ref('shelfcast', 'series_and_totals') }} as series on targets.series_id = series.series_id
    left join {{ ref('shelfcast', 'buckets') }} as target_bucket on targets.period = target_bucket.period
    left join {{ ref('shelfcast', 'buckets') }} as next_bucket on targets.origin + 1 = next_bucket.period
    left join {{ ref('shelfcast', 'seasons') }} as at_target on targets.series_id = at_target.series_id and target_bucket.bucket = at_target.bucket
    left join {{ ref('shelfcast', 'seasons') }} as at_origin on targets.series_id = at_origin.series_id and next_bucket.bucket = at_origin.bucket
    {%- endif %}
    {%- if settings.has_events %}
    left join {{ ref('shelfcast', 'event_lifts') }} as event_lifts
        on targets.series_id = event_lifts.series_id and targets.period = event_lifts.period
    left join {{ ref('shelfcast', 'long_event_periods') }} as event_ahead on series.place = event_ahead.place and targets.period = event_ahead.period
    left join {{ ref('shelfcast', 'long_event_periods') }} as event_so_far
        on series.place = event_so_far.place and targets.origin = event_so_far.period
    {%- endif %}
    {%- if settings.has_special_days %}
    left join {{ ref('shelfcast', 'special_days') }} as special_days on series.place = special_days.place and targets.period = special_days.period
    inner join {{ ref('shelfcast', 'weekday_lifts') }} as weekday_lifts
        on targets.series_id = weekday_lifts.series_id and targets.origin = weekday_lifts.origin and targets.horizon = weekday_lifts.horizon
    {%- endif %}

),

factors as (

    select
        *,
        plain_level * growth as level,
        day_lift * event_lift as special_day_lift,
        {{ mixed_season('own_season', 'group_season', 'own_weight', 'group_weight') if settings.has_seasons else '1e0' }} as season
    from parts

)

select
    *,
    greatest(0, level * season * weekday_lift * special_day_lift) as baseline
from factors
