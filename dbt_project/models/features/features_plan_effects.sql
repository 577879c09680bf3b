-- What the promotion and the price at the target do to demand, going by how the series has answered to them before.
{% set settings = family('plan_effects') %}

with history as (

    select
        series_id,
        period,
        is_origin,
        units,
        case when units is not null then promo end as promo,
        case when units is not null then cast(ln(price) as float) end as price
    from {{ ref('shelfcast', 'history') }}

),

planned as (

    select
        series_id,
        period,
        {{ 'cast(ln(price) as float) as price,' if 'price' in settings.planned }}
        promo
    from {{ ref('shelfcast', 'plans_by_period') }}

),

windowed as (

    select
        series_id,
        period as origin,
        avg(promo) over recent as usual_promo,
        avg(price) over recent as usual_price,
        nullif(regr_slope(units, promo) over lately, cast('NaN' as double)) as promo_slope,
        nullif(regr_slope(units, price) over lately, cast('NaN' as double)) as price_slope,
        nullif(avg(units) over lately, 0) as mean_units,
        is_origin
    from history
    window
        recent as (partition by series_id order by period {{ settings.frame }} {{ settings.baseline_windows[1] - 1 }} preceding),
        lately as (partition by series_id order by period {{ settings.frame }} {{ settings.memory - 1 }} preceding)

)

select
    targets.series_id,
    targets.origin,
    {%- for plan in settings.planned if plan in settings.plans %}
    (planned.{{ plan }} - usual_{{ plan }}) * {{ plan }}_slope / mean_units as {{ plan }}_effect,
    {%- endfor %}
    targets.horizon
from {{ ref('shelfcast', 'targets') }} as targets
inner join windowed on targets.series_id = windowed.series_id and targets.origin = windowed.origin and windowed.is_origin
inner join planned on targets.series_id = planned.series_id and targets.period = planned.period
