-- How much a newcomer sold in its first periods, for each unit that the series it resembles sold. The borrowed history
-- is scaled by that, so that it joins the newcomer's own without a step. It is measured before any backtest fold.
{% set settings = settings() %}
{{ config(enabled=settings.has_likes, materialized='ephemeral') }}
{% set length = 2 * settings.level_window %}
{# Both are taken to have sold this many units more, so that a few sales say little. #}
{% set prior_units = 5 %}
{# One whose sales fell below this share as the newcomer came is being replaced, though it has no end. #}
{% set fading_share = 0.5 %}
{% set absent = 0 if settings.missing == 'zero' else 'null' %}

with demand as (

    select * from {{ ref('shelfcast', 'demand') }}

),

-- The nearest series down the chain that was on sale by then.
yardsticks as (

    select
        links.series_id,
        links.own_from,
        min_by(sources.source_id, sources.depth) as source_id,
        min_by(sources.first_period, sources.depth) as source_from
    from {{ ref('shelfcast', 'like_links') }} as links
    inner join {{ ref('shelfcast', 'like_sources') }} as sources on links.series_id = sources.series_id
    where not links.replaces and sources.depth > 0 and sources.first_period < links.own_from
    group by links.series_id, links.own_from

),

compared as (

    select
        yardsticks.series_id,
        steps.n >= 0 as has_opened,
        case when own.series_id is null then {{ absent }} else own.units end as own_units,
        case when other.series_id is null then {{ absent }} else other.units end as other_units
    from yardsticks
    cross join {{ integers(-length, length - 1) }} as steps
    cross join {{ ref('shelfcast', 'timeline') }} as timeline
    left join demand as own on yardsticks.series_id = own.series_id and yardsticks.own_from + steps.n = own.period
    left join demand as other on yardsticks.source_id = other.series_id and yardsticks.own_from + steps.n = other.period
    where yardsticks.own_from + steps.n between yardsticks.source_from and timeline.cutoff - {{ settings.oldest_fold_age }}

),

summed as (

    select
        series_id,
        sum(case when has_opened and other_units is not null then own_units end) as own_units,
        sum(case when has_opened and own_units is not null then other_units end) as other_units,
        count(case when has_opened then own_units + other_units end) * avg(case when not has_opened then other_units end) as other_units_before
    from compared
    group by series_id

)

select
    series_id,
    (own_units + {{ prior_units }})
    / (case when other_units < {{ fading_share }} * other_units_before then other_units_before else other_units end + {{ prior_units }}) as scale
from summed
where own_units is not null
