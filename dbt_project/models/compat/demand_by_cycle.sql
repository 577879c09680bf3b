-- For families written before `history`: one row per series and cycle (a week of days, or else one period).
-- Slot 0 is the origin and slot j is j periods before it. It is ephemeral, so only a model that reads it builds it.
{{ config(materialized='ephemeral') }}
{% set s = settings() %}
{% set slots = range(s.cycle) %}
{% set has_promos = 'promo' in s.plans %}

with bounds as (

    select
        max(origin) as newest,
        min(origin) - {{ s.lookback + s.cycle }} as oldest
    from {{ ref('shelfcast', 'origins') }}

),

slotted as (

    select
        demand.*,
        (bounds.newest - demand.period) % {{ s.cycle }} as slot,
        -- A row with unknown demand is marked -1, to tell it from a missing row.
        cast(coalesce({{ to_target_scale('demand.units') }}, -1) as float) as y
    from {{ ref('shelfcast', 'demand') }} as demand
    cross join bounds
    where demand.period between bounds.oldest and bounds.newest

),

sales as (

    select
        series_id,
        {%- for slot in slots %}
        max(case when slot = {{ slot }} then y end) as y_{{ slot }},
        {%- for driver in s.series_drivers %}
        max(case when slot = {{ slot }} then driver_{{ slug(driver) }} end) as driver_{{ slug(driver) }}_{{ slot }},
        {%- endfor %}
        {%- endfor %}
        period + slot as origin
    from slotted
    group by series_id, period + slot

),
{% if has_promos %}
promos as (

    select
        plans.series_id,
        {%- for slot in slots %}
        max(case when (bounds.newest - plans.period) % {{ s.cycle }} = {{ slot }} then plans.promo end) as promo_{{ slot }},
        {%- endfor %}
        plans.period + (bounds.newest - plans.period) % {{ s.cycle }} as origin
    from {{ ref('shelfcast', 'plans') }} as plans
    cross join bounds
    where plans.promo > 0 and plans.period between bounds.oldest and bounds.newest
    group by plans.series_id, plans.period + (bounds.newest - plans.period) % {{ s.cycle }}

),
{% endif %}
spine as (
    {% if s.forecast_rows == 'listed' %}
    select
        series_id,
        origin
    from sales
    union distinct
    select
        series_id,
        origin
    from {{ ref('shelfcast', 'series_origins') }}
    {% else %}
    select
        series.series_id,
        periods.period as origin
    from {{ ref('shelfcast', 'series') }} as series
    cross join {{ ref('shelfcast', 'periods') }} as periods
    cross join bounds
    where periods.period between bounds.oldest and bounds.newest and (bounds.newest - periods.period) % {{ s.cycle }} = 0
    {% endif %}
)

select
    spine.series_id,
    spine.origin,
    {%- for slot in slots %}
    {%- set absent = 'case when spine.origin - %d >= series.start_period then 0 end' % slot if s.missing == 'zero' else 'null' %}
    cast(nullif(coalesce(sales.y_{{ slot }}, {{ absent }}), -1) as float) as y_{{ slot }},
    {%- if has_promos %}
    cast(coalesce(promos.promo_{{ slot }}, 0) as float) as promo_{{ slot }},
    {%- endif %}
    {%- for driver in s.series_drivers %}
    {%- set column = 'driver_%s_%d' % (slug(driver), slot) %}
    cast(coalesce(sales.{{ column }}, {{ absent }}) as float) as {{ column }},
    {%- endfor %}
    {%- endfor %}
    {%- if 'price' in s.plans %}
    prices.price,
    {%- endif %}
    wanted.series_id is not null as is_origin
from spine
inner join {{ ref('shelfcast', 'series') }} as series on spine.series_id = series.series_id
left join sales on spine.series_id = sales.series_id and spine.origin = sales.origin
{%- if has_promos %}
left join promos on spine.series_id = promos.series_id and spine.origin = promos.origin
{%- endif %}
{%- if 'price' in s.plans %}
left join {{ ref('shelfcast', 'price_spans') }} as prices
    on spine.series_id = prices.series_id and spine.origin between prices.first_period and prices.last_period
{%- endif %}
left join {{ ref('shelfcast', 'series_origins') }} as wanted
    on spine.series_id = wanted.series_id and spine.origin = wanted.origin
