-- Lags counted back from the target, and means that end there. A lag shorter than the horizon is unknown,
-- which is why these suit the recursive strategy.
{% set s = settings() %}
{{ config(enabled=uses('target_lags'), materialized='table') }}

with history as (

    select
        series_id,
        origin - slots.n as period,
        {{ by_slot(s, 'y_#', 'slots.n') }} as y
    from {{ ref('shelfcast', 'demand_by_cycle') }}
    cross join {{ integers(0, s.cycle - 1) }} as slots
    {%- if s.forecast_rows == 'listed' %}

    union all

    -- A window may end in a period that has no row.
    select distinct
        wanted.series_id,
        wanted.origin - steps.n as period,
        cast(null as float) as y
    from {{ ref('shelfcast', 'series_origins') }} as wanted
    cross join {{ integers(0, s.target_lags | max | default(0)) }} as steps
    where not exists (
        select 1
        from {{ ref('shelfcast', 'demand_by_cycle') }} as cycles
        where cycles.series_id = wanted.series_id and wanted.origin - steps.n between cycles.origin - {{ s.cycle - 1 }} and cycles.origin
    )
    {%- endif %}

),

windowed as (

    select
        series_id,
        period,
        {%- for n in s.target_lags %}
        avg(y) over (partition by series_id order by period range between {{ n - 1 }} preceding and current row)
            as mean_{{ n }},
        {%- endfor %}
        y
    from history

)

select
    targets.series_id,
    targets.origin,
    {%- for lag in s.target_lags %}
    back_{{ lag }}.y as target_lag_{{ lag }},
    {%- for n in s.target_lags %}
    back_{{ lag }}.mean_{{ n }} as target_lag_{{ lag }}_mean_{{ n }},
    {%- endfor %}
    {%- endfor %}
    targets.horizon
from {{ ref('shelfcast', 'targets') }} as targets
{%- for lag in s.target_lags %}
left join windowed as back_{{ lag }}
    on
        targets.series_id = back_{{ lag }}.series_id
        and case when targets.horizon <= {{ lag }} then targets.period - {{ lag }} end
        = back_{{ lag }}.period
{%- endfor %}
