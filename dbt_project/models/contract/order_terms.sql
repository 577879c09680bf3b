-- The terms on which each series is ordered, from the settings or from the columns that they name.
{% set settings = settings() %}
{{ config(enabled=settings.plans_orders) }}
{% do check_order_terms(settings) %}

with terms as (

    select
        series.series_id,
        coalesce(series.stock, 0) as stock,
        coalesce(series.unit_value, 1) as unit_value,
        cast(coalesce({{ order_term('lead_time') }}, 0) as int) as lead_time,
        {{ order_term('service_level') }} as service_level,
        {{ order_term('underage_cost') }} as underage_cost,
        coalesce({{ order_term('overage_cost') }}, 0) as overage_cost,
        coalesce({{ order_term('holding_cost') }}, 0) as holding_cost,
        coalesce({{ order_term('pack_size') }}, 1) as pack_size,
        coalesce({{ order_term('minimum_order') }}, 0) as least_units,
        {{ is_replayed_series() }} as is_replayed
    from {{ ref('shelfcast', 'series') }} as series
    inner join {{ staging_ref('series') }} as given using ({{ key_columns() }})

)

select
    series_id,
    stock,
    unit_value,
    lead_time,
    service_level,
    underage_cost,
    overage_cost,
    holding_cost,
    pack_size,
    is_replayed,
    ceil(least_units / pack_size) * pack_size as minimum_order
from terms
