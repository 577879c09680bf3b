-- Lags counted back from the target, and means that end there. A lag shorter than the horizon is unknown,
-- which is why these suit the recursive strategy.
{% set lags = family('target_lags').target_lags %}

with history as (

    select * from {{ ref('shelfcast', 'history') }}
    where lead_in < {{ 2 * lags | max | default(0) }}

),

targets as (

    select * from {{ ref('shelfcast', 'targets') }}

),

windowed as (

    select
        series_id,
        period,
        {%- for n in lags %}
        avg(units) over (partition by series_id order by period range {{ n - 1 }} preceding) as mean_{{ n }},
        {%- endfor %}
        units
    from history

)

select
    targets.series_id,
    targets.origin,
    {%- for lag in lags %}
    back_{{ lag }}.units as target_lag_{{ lag }},
    {%- endfor %}
    {%- for lag, n in pairs(lags, lags) %}
    back_{{ lag }}.mean_{{ n }} as target_lag_{{ lag }}_mean_{{ n }},
    {%- endfor %}
    targets.horizon
from targets
{%- for lag in lags %}
left join windowed as back_{{ lag }}
    on
        targets.series_id = back_{{ lag }}.series_id
        and case when targets.horizon <= {{ lag }} then targets.period - {{ lag }} end = back_{{ lag }}.period
{%- endfor %}
