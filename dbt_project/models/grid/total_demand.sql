-- Each total's demand in every period. A member that is closed or unknown counts as if it had sold as the others did.
{% set settings = settings() %}
{{ config(enabled=settings.has_totals) }}
{# Where the members that are known make up less than half of a total, it is unknown itself. #}
{% set least_known_share = 0.5 %}

with members as (

    select * from {{ ref('shelfcast', 'total_members') }}

),

recorded as (

    select
        members.total_id,
        demand.period,
        sum(demand.units{{ ' * coalesce(taken_over.own_share, 1)' if settings.has_likes }}) as units,
        sum(case when demand.units is not null then members.share end) as known,
        sum(case when demand.units is null then members.share end) as unknown
    from {{ ref('shelfcast', 'clean_demand') }} as demand
    inner join members on demand.series_id = members.series_id
    {%- if settings.has_likes %}
    left join {{ ref('shelfcast', 'like_demand') }} as taken_over on demand.series_id = taken_over.series_id and demand.period = taken_over.period
    {%- endif %}
    where demand.period >= members.start_period
    group by members.total_id, demand.period

),

starts as (

    select
        total_id,
        start_period,
        sum(share) as share
    from members
    group by total_id, start_period

),

started as (

    select
        starts.total_id,
        periods.period,
        sum(starts.share) as share
    from starts
    inner join {{ ref('shelfcast', 'periods') }} as periods on starts.start_period <= periods.period
    where periods.period <= (select timeline.cutoff from {{ ref('shelfcast', 'timeline') }} as timeline)
    group by starts.total_id, periods.period

),

shares as (

    select
        started.total_id,
        started.period,
        coalesce(recorded.units, 0) as units,
        {%- if settings.missing == 'zero' %}
        1 - coalesce(recorded.unknown, 0) / nullif(started.share, 0) as known_share
        {%- else %}
        recorded.known / nullif(started.share, 0) as known_share
        {%- endif %}
    from started
    left join recorded on started.total_id = recorded.total_id and started.period = recorded.period

)

select
    total_id as series_id,
    cast(period as int) as period,
    cast(case when known_share >= {{ least_known_share }} then units / known_share end as float) as units
from shares
