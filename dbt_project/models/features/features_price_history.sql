-- The price at the origin, against the series' own earlier prices and its groups'. Daily prices are read once a week.
{% set settings = family('price_history', also_for='price_window', materialized='table') %}

with history as (

    select
        *,
        period % {{ settings.cycle }} as weekday
    from {{ ref('shelfcast', 'history') }}
    where lead_in < {{ settings.price_windows | max }}

),

windowed as (

    select
        series_id,
        period as origin,
        price as last_price,
        {%- for n in settings.price_windows %}
        price / nullif(avg(price) over (
            partition by series_id, weekday
            order by period range {{ n - 1 }} preceding
        ), 0) as price_against_mean_{{ n }},
        {%- endfor %}
        cast(price as double) / nullif(max(price) over (
            partition by series_id, weekday
            order by period range {{ settings.price_windows | max - 1 }} preceding
        ), 0) as price_against_peak,
        is_origin
    from history

),

group_history as (

    select * from {{ ref('shelfcast', 'group_history') }}

)

select
    {%- for group in settings.group_columns %}
    windowed.last_price / nullif(of_{{ group }}.price, 0) as price_against_{{ group }},
    {%- endfor %}
    windowed.*
from windowed
inner join {{ ref('shelfcast', 'series_groups') }} as members on windowed.series_id = members.series_id
{%- for group in settings.group_columns %}
left join group_history as of_{{ group }} on members.group_{{ group }} = of_{{ group }}.group_id and windowed.origin = of_{{ group }}.period
{%- endfor %}
where windowed.is_origin
