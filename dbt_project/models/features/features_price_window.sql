-- The price planned for the target period, and how far it has moved.
{% set settings = family('price_window') %}

with targets as (

    select * from {{ ref('shelfcast', 'targets') }}

),

at_origin as (

    select * from {{ ref('shelfcast', 'features_price_history') }}

),

planned as (

    select
        series_id,
        period,
        price,
        lag(price, {{ settings.cycle }}) over (partition by series_id order by period) as price_cycle_before
    from {{ ref('shelfcast', 'plans_by_period') }}

)

select
    targets.series_id,
    targets.origin,
    targets.horizon,
    planned.price,
    {%- for n in settings.price_windows %}
    planned.price / nullif(at_origin.last_price, 0) * at_origin.price_against_mean_{{ n }} as planned_against_mean_{{ n }},
    {%- endfor %}
    planned.price / nullif(at_origin.last_price, 0) as planned_against_last,
    planned.price / nullif(planned.price_cycle_before, 0) as price_change
from targets
inner join at_origin on targets.series_id = at_origin.series_id and targets.origin = at_origin.origin
inner join planned on targets.series_id = planned.series_id and targets.period = planned.period
