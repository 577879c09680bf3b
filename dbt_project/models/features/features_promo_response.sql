-- Demand on and off promotion, and how long ago the last promotion was.
{% set s = settings() %}
{{ config(enabled=uses('promo_response')) }}

with windowed as (

    select
        series_id,
        origin,
        is_origin,
        {%- for n in [s.promo_windows | min, s.promo_windows | max] | unique %}
        {{ trailing_mean(s, 'case when promo_# > 0 then y_# end', n) }} as mean_on_promo_{{ n }},
        {{ trailing_mean(s, 'case when promo_# = 0 then y_# end', n) }} as mean_off_promo_{{ n }},
        {%- endfor %}
        origin - max({{ latest_period(s, 'promo_# > 0') }}) over {{ last_periods(s, s.memory) }} as since_promo
    from {{ ref('shelfcast', 'demand_by_cycle') }}

)

select * from windowed
where is_origin
