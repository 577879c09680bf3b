-- Demand in single periods. Lag 1 is the origin itself.
{% set settings = family('lags') %}

with history as (

    select * from {{ ref('shelfcast', 'history') }}
    where lead_in < {{ settings.lags | max | default(1) }}

),

windowed as (

    select
        series_id,
        period as origin,
        {%- for n in settings.lags %}
        first_value(units) over (
            partition by series_id
            order by period {{ settings.frame }} between {{ n - 1 }} preceding and {{ n - 1 }} preceding
        ) as lag_{{ n }},
        {%- endfor %}
        is_origin
    from history

)

select *
from windowed
where is_origin
