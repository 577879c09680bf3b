-- How the sum of each group's prices, and the number of its priced members, change from period to period.
-- It is empty where the source has no prices.
{{ config(materialized='ephemeral') }}

{% if 'price' in settings().plans -%}
select
    members.group_id,
    greatest(prices.first_period, span.first_period) as period,
    sum(cast(prices.price as double) - coalesce(prices.previous_price, 0)) as change,
    count(case when prices.previous_price is null then 1 end) as newly_priced
from {{ ref('shelfcast', 'price_spans') }} as prices
inner join {{ ref('shelfcast', 'group_members') }} as members on prices.series_id = members.series_id
cross join {{ ref('shelfcast', 'group_span') }} as span
group by members.group_id, greatest(prices.first_period, span.first_period)
{%- else -%}
select
    0 as group_id,
    0 as period,
    0e0 as change,
    0 as newly_priced
where false
{%- endif %}
