-- The price planned for the target period, and how far it has moved.
{% set s = settings() %}
{{ config(enabled=uses('price_window')) }}

select
    history.series_id,
    history.origin,
    horizons.horizon,
    plans.price,
    {%- for n in s.price_windows %}
    plans.price / nullif(history.last_price, 0) * history.price_against_mean_{{ n }} as planned_against_mean_{{ n }},
    {%- endfor %}
    plans.price / nullif(history.last_price, 0) as planned_against_last,
    plans.price / nullif(plans.price_cycle_before, 0) as price_change
from {{ ref('shelfcast', 'features_price_history') }} as history
cross join {{ ref('shelfcast', 'horizons') }} as horizons
inner join {{ ref('shelfcast', 'plans_by_period') }} as plans
    on history.series_id = plans.series_id and history.origin + horizons.horizon = plans.period
