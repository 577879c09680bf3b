-- Where the history of each series that has a `like` comes from: from itself, at depth 0, and from each one down its chain.
{% set settings = settings() %}
{{ config(enabled=settings.has_likes) }}

with series as (

    select * from {{ ref('shelfcast', 'series') }}

),

links as (

    select * from {{ ref('shelfcast', 'like_links') }}

),

pairs as (

    select
        series_id as name,
        other_id as other
    from links

),

chains as (

    select
        series_id,
        series_id as source_id,
        0 as depth
    from series
    where has_like

    union all

    select
        name as series_id,
        other as source_id,
        depth
    from {{ followed('pairs') }} as followed
    where other is not null

)

select
    chains.series_id,
    chains.source_id,
    chains.depth,
    links.own_from,
    coalesce(links.own_from, source_series.start_period) as first_period,
    -- What it resembles counts until it has sales of its own. What it replaces counts beside them.
    least(timeline.cutoff, min(case when not links.replaces then links.own_from - 1 end) over nearer) as last_period,
    -- Promotions and prices cannot be added up, so they come from the nearest series that was on sale.
    min(links.own_from - 1) over nearer as last_planned,
    case when chains.depth > 0 then source_series.end_period end as end_period
from chains
cross join {{ ref('shelfcast', 'timeline') }} as timeline
inner join series as source_series on chains.source_id = source_series.series_id
left join links on chains.source_id = links.series_id
window nearer as (partition by chains.series_id order by chains.depth rows between unbounded preceding and 1 preceding)
