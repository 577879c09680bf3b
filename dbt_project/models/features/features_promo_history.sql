-- How many periods were on promotion lately.
{% set settings = family('promo_history') %}

with history as (

    select * from {{ ref('shelfcast', 'history') }}
    where lead_in < {{ settings.promo_windows | max }}

),

windowed as (

    select
        series_id,
        period as origin,
        {%- for n in settings.promo_windows %}
        sum(promo) over (partition by series_id order by period {{ settings.frame }} {{ n - 1 }} preceding) as promos_{{ n }},
        {%- endfor %}
        is_origin
    from history

)

select *
from windowed
where is_origin
