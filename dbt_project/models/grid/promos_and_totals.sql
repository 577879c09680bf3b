-- The promotions of the series, and those of the totals: the share of a total's usual demand that is on promotion.
{% set settings = settings() %}
{{ config(enabled=settings.plans | length > 0, materialized='view') }}

select
    series_id,
    period,
    promo
from {{ ref('shelfcast', 'plans') }}
where promo > 0
{%- if settings.has_totals %}

union all

select
    members.total_id as series_id,
    plans.period,
    cast(sum(plans.promo * members.share) as float) as promo
from {{ ref('shelfcast', 'plans') }} as plans
inner join {{ ref('shelfcast', 'total_members') }} as members on plans.series_id = members.series_id
where plans.promo > 0
group by members.total_id, plans.period
{%- endif %}
