-- How many periods were on promotion lately.
{% set s = settings() %}
{{ config(enabled=uses('promo_history')) }}

with windowed as (

    select
        series_id,
        origin,
        {%- for n in s.promo_windows %}
        {{ trailing_sum(s, 'promo_#', n) }} as promos_{{ n }},
        {%- endfor %}
        is_origin
    from {{ ref('shelfcast', 'demand_by_cycle') }}

)

select * from windowed
where is_origin
