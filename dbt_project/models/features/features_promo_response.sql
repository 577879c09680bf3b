-- Demand on and off promotion, and how long ago the last promotion was.
{% set settings = family('promo_response') %}

with history as (

    select
        *,
        case when promo > 0 then period end as promo_period,
        case when promo > 0 then units end as units_on_promo,
        case when promo = 0 then units end as units_off_promo
    from {{ ref('shelfcast', 'history') }}
    where lead_in < {{ (settings.promo_windows + [whole_weeks(settings.memory)]) | max }}

),

windowed as (

    select
        series_id,
        period as origin,
        {%- for n in [settings.promo_windows | min, settings.promo_windows | max] | unique %}
        avg(units_on_promo) over (partition by series_id order by period {{ settings.frame }} {{ n - 1 }} preceding) as mean_on_promo_{{ n }},
        avg(units_off_promo) over (partition by series_id order by period {{ settings.frame }} {{ n - 1 }} preceding) as mean_off_promo_{{ n }},
        {%- endfor %}
        period - max(promo_period) over lately as since_promo,
        is_origin
    from history
    window lately as (partition by series_id order by period {{ settings.frame }} {{ whole_weeks(settings.memory) - 1 }} preceding)

)

select *
from windowed
where is_origin
