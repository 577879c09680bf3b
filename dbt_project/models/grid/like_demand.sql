-- The whole history of each series that has a `like`: what it sold, and what it takes over, with outliers capped.
{% set settings = settings() %}
{{ config(enabled=settings.has_likes) }}

with sources as (

    select
        sources.*,
        -- The product of the scales of the links that lead to the source.
        exp(coalesce(sum(case when sources.first_period <= sources.last_period then ln(scales.scale) end) over (
            partition by sources.series_id order by sources.depth rows between unbounded preceding and 1 preceding
        ), 0)) as scale
    from {{ ref('shelfcast', 'like_sources') }} as sources
    left join {{ ref('shelfcast', 'like_scales') }} as scales on sources.source_id = scales.series_id

),

recorded as (

    select
        sources.series_id,
        demand.period,
        {%- for driver in settings.driver_columns %}
        demand.{{ driver }},
        {%- endfor %}
        sources.depth,
    {%- if settings.cap_outliers %}
        sources.scale * case when outliers.series_id is null then demand.units else outliers.learnt_as end as units
    {%- else %}
        sources.scale * demand.units as units
    {%- endif %}
    from sources
    inner join {{ ref('shelfcast', 'demand') }} as demand on sources.source_id = demand.series_id
    {%- if settings.cap_outliers %}
    left join {{ ref('shelfcast', 'outliers') }} as outliers on demand.series_id = outliers.series_id and demand.period = outliers.period
    {%- endif %}
    where
        demand.period between sources.first_period and sources.last_period
        -- What is left of the old stock may sell after the end.
        and (demand.period <= coalesce(sources.end_period, demand.period) or demand.units > 0)

),

summed as (

    select
        series_id,
        period,
        {%- for driver in settings.driver_columns %}
        min_by({{ driver }}, depth) as {{ driver }},
        {%- endfor %}
        case when count(units) = count(*) then sum(units) end as units,
        coalesce(sum(case when depth = 0 then units end) / nullif(sum(units), 0), 0) as own_share
    from recorded
    group by series_id, period

)
{%- if settings.missing == 'zero' %},

-- A period without a row sold nothing if one of the chain was on sale. Otherwise, as between an end and a launch, it is unknown.
spine as (

    select
        sources.series_id,
        periods.period,
        max(case when periods.period between sources.first_period and least(sources.last_period, sources.end_period) then 0 end) as units
    from sources
    cross join {{ ref('shelfcast', 'periods') }} as periods
    where periods.period <= (select timeline.cutoff from {{ ref('shelfcast', 'timeline') }} as timeline)
    group by sources.series_id, periods.period

)

select
    spine.series_id,
    spine.period,
    {%- for driver in settings.driver_columns %}
    summed.{{ driver }},
    {%- endfor %}
    case when summed.series_id is null then spine.units else summed.units end as units,
    coalesce(summed.own_share, 0) as own_share
from spine
left join summed on spine.series_id = summed.series_id and spine.period = summed.period
{%- else %}

select * from summed
{%- endif %}
