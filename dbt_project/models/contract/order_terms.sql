-- The terms on which each series is ordered, from the settings or from the columns that they name.
{% set settings = settings() %}
{{ config(enabled=settings.plans_orders) }}
{% do check_order_terms(settings) %}

with sales as (

    select
        series_id,
        avg(units) as usual_sale,
        -- A few fractions among whole sales are slips, and no reason to order part of a unit.
        avg(cast(units != floor(units) as int)) < 0.1 as is_whole
    from {{ ref('shelfcast', 'demand') }}
    where units > 0
    group by series_id

),

steps as (

    select
        series_id,
        is_whole,
        -- Goods that are sold in fractions are ordered to three digits of a period's usual sale.
        case when is_whole then 1 else least(1, power(10, greatest(-6, floor(log10(usual_sale)) - 2))) end as step
    from sales

),

terms as (

    select
        series.series_id,
        coalesce(series.stock, 0) as stock,
        coalesce(series.unit_value, 1) as unit_value,
        cast({{ lead_periods() }} as int) as lead_time,
        cast({{ cover_periods() }} as int) as cover,
        {{ order_term('service_level') }} as service_level,
        {{ order_term('underage_cost') }} as underage_cost,
        coalesce({{ order_term('overage_cost') }}, 0) as overage_cost,
        coalesce({{ order_term('holding_cost') }}, 0) as holding_cost,
        coalesce({{ order_term('pack_size') }}, steps.step, 1) as pack_size,
        coalesce({{ order_term('minimum_order') }}, 0) as least_units,
        coalesce(steps.step, 1) as step,
        coalesce(steps.is_whole, true) as is_whole,
        {{ is_replayed_series() if replays_orders() else 'false' }} as is_replayed
    from {{ ref('shelfcast', 'series') }} as series
    inner join {{ staging_ref('series') }} as given using ({{ key_columns() }})
    left join steps on series.series_id = steps.series_id

)

select
    series_id,
    stock,
    unit_value,
    lead_time,
    cover,
    service_level,
    underage_cost,
    overage_cost,
    holding_cost,
    pack_size,
    step,
    is_whole,
    is_replayed,
    round(ceil(round(least_units / pack_size, 9)) * pack_size, 9) as minimum_order
from terms
