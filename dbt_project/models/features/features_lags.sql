-- Demand in single periods. Lag 1 is the origin itself.
{% set s = settings() %}
{{ config(enabled=uses('lags'), materialized=table_if_listed(s)) }}

with windowed as (

    select
        series_id,
        origin,
        {%- for n in s.lags %}
        {{ cycles_ago(s, 'y_' ~ (n - 1) % s.cycle, (n - 1) // s.cycle) }} as lag_{{ n }},
        {%- endfor %}
        is_origin
    from {{ ref('shelfcast', 'demand_by_cycle') }}

)

select * from windowed
where is_origin
