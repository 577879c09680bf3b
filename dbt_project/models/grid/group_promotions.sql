-- The demand of each group's members that are on promotion, by period. It is empty where the source has no promotions.
{% set settings = settings() %}
{{ config(materialized='ephemeral') }}

{% if 'promo' in settings.plans -%}
select
    members.group_id,
    plans.period,
    sum(demand.scaled_units) as units,
    count(*) as known
from {{ ref('shelfcast', 'plans') }} as plans
inner join {{ ref('shelfcast', 'series') }} as series on plans.series_id = series.series_id
inner join {{ ref('shelfcast', 'group_members') }} as members on plans.series_id = members.series_id
cross join {{ ref('shelfcast', 'group_span') }} as span
left join {{ ref('shelfcast', 'member_demand') }} as demand on plans.series_id = demand.series_id and plans.period = demand.period
where
    plans.promo > 0 and plans.period between span.first_period and span.last_period
    and (demand.units is not null or ({{ settings.missing == 'zero' }} and demand.series_id is null and plans.period >= series.start_period))
group by members.group_id, plans.period
{%- else -%}
select
    0 as group_id,
    0 as period,
    0 as units,
    0 as known
where false
{%- endif %}
