-- The price planned for the target period, and how far it has moved.
{% set s = settings() %}
{{ config(enabled=uses('price_window')) }}

select
    targets.series_id,
    targets.origin,
    targets.horizon,
    plans.price,
    {%- for n in s.price_windows %}
    plans.price / nullif(history.last_price, 0) * history.price_against_mean_{{ n }} as planned_against_mean_{{ n }},
    {%- endfor %}
    plans.price / nullif(history.last_price, 0) as planned_against_last,
    plans.price / nullif(plans.price_cycle_before, 0) as price_change
from {{ ref('shelfcast', 'targets') }} as targets
left join {{ ref('shelfcast', 'features_price_history') }} as history
    on targets.series_id = history.series_id and targets.origin = history.origin
left join {{ ref('shelfcast', 'plans_by_period') }} as plans
    on targets.series_id = plans.series_id and targets.period = plans.period
