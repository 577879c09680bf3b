-- One row per group and period, with sums over all of its members, whether or not they are sampled for training.
-- It is made from the recorded rows alone: where gaps are zeros, a member that has started, and has no row, sold nothing.
{% set settings = settings() %}
{% set gaps_are_zero, has_prices = settings.missing == 'zero', 'price' in settings.plans %}
{% set drivers = settings.driver_columns if 'drivers' in settings.group_stats else [] %}

with members as (

    select * from {{ ref('shelfcast', 'group_members') }}

),

span as (

    select * from {{ ref('shelfcast', 'group_span') }}

),

recorded as (

    select
        members.group_id,
        demand.period,
        {%- for driver in drivers %}
        sum(demand.{{ driver }}) as {{ driver }},
        {%- endfor %}
        max(members.grouping) as grouping,
        sum(demand.scaled_units) as units,
        count(case when demand.units > 0 then 1 end) as sellers,
        count(demand.units) as known,
        count(case when demand.has_started then 1 end) as started_rows
    from {{ ref('shelfcast', 'member_demand') }} as demand
    inner join members on demand.series_id = members.series_id
    group by members.group_id, demand.period

),

-- The started members and the prices below need every period. Listed rows without them need only the periods that are recorded or read.
spine as (
    {% if settings.forecast_rows == 'listed' and not gaps_are_zero and not has_prices %}
    select
        group_id,
        grouping,
        period
    from recorded
    union distinct
    select
        members.group_id,
        members.grouping,
        wanted.origin - slots.n as period
    from {{ ref('shelfcast', 'series_origins') }} as wanted
    inner join members on wanted.series_id = members.series_id
    cross join {{ integers(0, settings.cycle - 1) }} as slots
    {% else %}
    select
        each_group.group_id,
        each_group.grouping,
        periods.period
    from (
        select distinct
            members.group_id,
            members.grouping
        from members
    ) as each_group
    cross join {{ ref('shelfcast', 'periods') }} as periods
    cross join span
    where periods.period between span.first_period and span.last_period
    {% endif %}
),

starts as (

    select
        members.group_id,
        greatest(series.start_period, span.first_period) as period,
        count(*) as members
    from {{ ref('shelfcast', 'series') }} as series
    inner join members on series.series_id = members.series_id
    cross join span
    where series.start_period is not null
    group by members.group_id, greatest(series.start_period, span.first_period)

),

-- This step and the next are empty where they do not apply, and then cost nothing.
started as (

    select
        starts.group_id,
        starts.period as first_period,
        coalesce(lead(starts.period) over in_time - 1, span.last_period) as last_period,
        cast(sum(starts.members) over in_time as int) as members
    from starts
    cross join span
    where {{ gaps_are_zero }}
    window in_time as (partition by starts.group_id order by starts.period)

),

priced as (

    select
        spine.group_id,
        spine.period,
        sum(changes.change) over so_far / nullif(sum(changes.newly_priced) over so_far, 0) as price
    from spine
    left join {{ ref('shelfcast', 'group_price_changes') }} as changes on spine.group_id = changes.group_id and spine.period = changes.period
    where {{ has_prices }}
    window so_far as (partition by spine.group_id order by spine.period rows unbounded preceding)

)

select
    spine.group_id,
    spine.grouping,
    spine.period,
    {%- for driver in drivers %}
    coalesce(recorded.{{ driver }}, 0) as {{ driver }},
    {%- endfor %}
    coalesce(promoted.units, 0) as promoted_units,
    cast(coalesce(promoted.known, 0) as int) as promoted_known,
    priced.price,
    -- The members with a known row, and those that have started and have no row.
    cast(coalesce(recorded.known, 0) + coalesce(started.members - coalesce(recorded.started_rows, 0), 0) as int) as known,
    coalesce(recorded.units, 0) as units,
    cast(coalesce(recorded.sellers, 0) as int) as sellers
from spine
left join recorded on spine.group_id = recorded.group_id and spine.period = recorded.period
left join started on spine.group_id = started.group_id and spine.period between started.first_period and started.last_period
left join {{ ref('shelfcast', 'group_promotions') }} as promoted on spine.group_id = promoted.group_id and spine.period = promoted.period
left join priced on spine.group_id = priced.group_id and spine.period = priced.period
