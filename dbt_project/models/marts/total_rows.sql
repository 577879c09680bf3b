-- The same for a model of the total over the periods to cover: one row per series and origin.
{% set settings = settings() %}
{{ config(enabled=settings.order_model | length > 0 or 'total' in settings.strategies, materialized='view') }}
{% set cover = settings.cover if settings.cover is number else settings.last_horizon %}

with totals as (

    select
        series_id,
        origin,
        case when count(actual) = count(*) then sum(actual) end as actual,
        case when count(actual) = count(*) then sum(coalesce(label_units * open_part, 0)) end as label_units,
        sum(baseline_units) as baseline_units,
        sum(seasonal_naive) as seasonal_naive,
        bool_or(is_open) as is_open
    from {{ ref('shelfcast', 'target_features') }}
    where horizon <= {{ cover }} and series_id > 0
    group by series_id, origin

)

select
    origin_features.*,
    {{ cover }} as horizon,
    origin_features.origin + {{ cover }} as period,
    totals.actual,
    totals.label_units,
    totals.baseline_units,
    cast(1 as float) as open_part,
    totals.seasonal_naive,
    totals.is_open
from {{ ref('shelfcast', 'origin_features') }} as origin_features
inner join totals on origin_features.series_id = totals.series_id and origin_features.origin = totals.origin
