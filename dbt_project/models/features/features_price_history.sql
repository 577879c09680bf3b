-- The price at the origin, against the series' own earlier prices and its groups'. Prices are read once a cycle.
{% set s = settings() %}
{{ config(enabled=uses('price_history') or uses('price_window'), materialized='table') }}

with windowed as (

    select
        cycles.series_id,
        cycles.origin,
        cycles.is_origin,
        cycles.price as last_price,
        {%- for n in s.price_windows %}
        cycles.price / nullif(avg(cycles.price) over {{ last_periods(s, n, 'cycles.series_id') }}, 0) as price_against_mean_{{ n }},
        {%- endfor %}
        {%- for name in groups() %}
        cycles.price / nullif(avg(cycles.price) over (partition by members.group_{{ name }}, cycles.origin), 0)
            as price_against_{{ name }},
        {%- endfor %}
        cast(cycles.price as double) / nullif(max(cycles.price) over {{ last_periods(s, s.price_windows | max, 'cycles.series_id') }}, 0)
            as price_against_peak
    from {{ ref('shelfcast', 'demand_by_cycle') }} as cycles
    {%- if s.groups %}
    inner join {{ ref('shelfcast', 'series_groups') }} as members on cycles.series_id = members.series_id
    {%- endif %}

)

select * from windowed
where is_origin
