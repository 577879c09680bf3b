-- One row per group and period, with sums over all of its members, whether or not they are sampled for training.
-- It is made from the recorded rows alone: a member that has started, and has no row, sold nothing.
{% set settings = settings() %}
{% set gaps_are_zero = settings.missing == 'zero' %}

with members as (

    select * from {{ ref('shelfcast', 'group_members') }}

),

span as (

    select
        greatest(min(origins.origin) - {{ settings.lookback }}, min(timeline.first_period)) as first_period,
        max(origins.origin) as last_period
    from {{ ref('shelfcast', 'origins') }} as origins
    cross join {{ ref('shelfcast', 'timeline') }} as timeline

),

demand as (

    select
        demand.*,
        coalesce(demand.period >= series.start_period, false) as has_started,
        cast({{ to_target_scale('demand.units') }} as float) as scaled_units
    from {{ ref('shelfcast', 'clean_demand') }} as demand
    inner join {{ ref('shelfcast', 'series') }} as series on demand.series_id = series.series_id
    cross join span
    where demand.period between span.first_period and span.last_period

),

recorded as (

    select
        members.group_id,
        demand.period,
        {%- for driver in settings.driver_columns if 'drivers' in settings.group_stats %}
        sum(demand.{{ driver }}) as {{ driver }},
        {%- endfor %}
        sum(demand.scaled_units) as units,
        count(case when demand.units > 0 then 1 end) as sellers,
        count(demand.units) as known,
        count(case when demand.has_started then 1 end) as started_rows
    from demand
    inner join members on demand.series_id = members.series_id
    group by members.group_id, demand.period

),
{% if gaps_are_zero %}
started as (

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
{% endif %}
{%- if 'promo' in settings.plans %}
promoted as (

    select
        members.group_id,
        plans.period,
        sum(demand.scaled_units) as units,
        count(*) as known
    from {{ ref('shelfcast', 'plans') }} as plans
    inner join {{ ref('shelfcast', 'series') }} as series on plans.series_id = series.series_id
    inner join members on plans.series_id = members.series_id
    cross join span
    left join demand on plans.series_id = demand.series_id and plans.period = demand.period
    where
        plans.promo > 0 and plans.period between span.first_period and span.last_period
        and (demand.units is not null or ({{ gaps_are_zero }} and demand.series_id is null and plans.period >= series.start_period))
    group by members.group_id, plans.period

),
{% endif %}
{%- if 'price' in settings.plans %}
price_changes as (

    select
        members.group_id,
        greatest(prices.first_period, span.first_period) as period,
        sum(cast(prices.price as double) - coalesce(prices.previous_price, 0)) as change,
        count(case when prices.previous_price is null then 1 end) as newly_priced
    from {{ ref('shelfcast', 'price_spans') }} as prices
    inner join members on prices.series_id = members.series_id
    cross join span
    group by members.group_id, greatest(prices.first_period, span.first_period)

),
{% endif %}
spine as (
    {% if settings.forecast_rows == 'listed' and not gaps_are_zero and 'price' not in settings.plans %}
    select
        group_id,
        period
    from recorded
    union distinct
    select
        members.group_id,
        wanted.origin - slots.n as period
    from {{ ref('shelfcast', 'series_origins') }} as wanted
    inner join members on wanted.series_id = members.series_id
    cross join {{ integers(0, settings.cycle - 1) }} as slots
    {% else %}
    select distinct
        members.group_id,
        periods.period
    from (select distinct members.group_id from members) as members
    cross join {{ ref('shelfcast', 'periods') }} as periods
    cross join span
    where periods.period between span.first_period and span.last_period
    {% endif %}
)

select
    spine.group_id,
    spine.period,
    {%- for driver in settings.driver_columns if 'drivers' in settings.group_stats %}
    coalesce(recorded.{{ driver }}, 0) as {{ driver }},
    {%- endfor %}
    {%- if 'promo' in settings.plans %}
    coalesce(promoted.units, 0) as promoted_units,
    cast(coalesce(promoted.known, 0) as int) as promoted_known,
    {%- else %}
    0 as promoted_units,
    0 as promoted_known,
    {%- endif %}
    {%- if 'price' in settings.plans %}
    sum(price_changes.change) over so_far / nullif(sum(price_changes.newly_priced) over so_far, 0) as price,
    {%- else %}
    cast(null as double) as price,
    {%- endif %}
    {%- if gaps_are_zero %}
    cast(coalesce(sum(started.members) over so_far, 0) + coalesce(recorded.known - recorded.started_rows, 0) as int) as known,
    {%- else %}
    cast(coalesce(recorded.known, 0) as int) as known,
    {%- endif %}
    coalesce(recorded.units, 0) as units,
    cast(coalesce(recorded.sellers, 0) as int) as sellers
from spine
left join recorded on spine.group_id = recorded.group_id and spine.period = recorded.period
{%- if gaps_are_zero %}
left join started on spine.group_id = started.group_id and spine.period = started.period
{%- endif %}
{%- if 'promo' in settings.plans %}
left join promoted on spine.group_id = promoted.group_id and spine.period = promoted.period
{%- endif %}
{%- if 'price' in settings.plans %}
left join price_changes on spine.group_id = price_changes.group_id and spine.period = price_changes.period
{%- endif %}
window so_far as (partition by spine.group_id order by spine.period rows unbounded preceding)
