-- Plans for every period around the targets. The rows are dense, so that `lag` and `lead` count periods.
{% set s = settings() %}
{{ config(enabled=uses('promo_window') or uses('group_promo') or uses('price_window')) }}

with wanted as (

    select
        series_id,
        min(origin) - {{ [2 * s.cycle, 7] | max }} as first_period,
        max(origin) + {{ s.last_horizon }} as last_period
    from {{ ref('shelfcast', 'series_origins') }}
    group by series_id

),

grid as (

    select
        wanted.series_id,
        periods.period
    from wanted
    inner join {{ ref('shelfcast', 'periods') }} as periods
        on periods.period between wanted.first_period and wanted.last_period

),

planned as (

    select
        grid.series_id,
        grid.period,
        {{ 'prices.price' if 'price' in s.planned else 'cast(null as float)' }} as price,
        cast(coalesce(plans.promo, 0) as float) as promo
    from grid
    left join {{ ref('shelfcast', 'plans') }} as plans on grid.series_id = plans.series_id and grid.period = plans.period
    {%- if 'price' in s.planned %}
    left join {{ ref('shelfcast', 'price_spans') }} as prices
        on grid.series_id = prices.series_id and grid.period between prices.first_period and prices.last_period
    {%- endif %}

)

select
    series_id,
    {%- if uses('promo_window') %}
    promo,
    lag(promo) over timeline as promo_before,
    lead(promo) over timeline as promo_after,
    lag(promo, {{ [s.cycle, 2] | max }}) over timeline as promo_cycle_before,
    sum(promo) over (partition by series_id order by period rows between 7 preceding and 1 preceding) as promos_lately,
    sum(promo) over (partition by series_id order by period rows unbounded preceding) as promos_so_far,
    {%- endif %}
    {%- if uses('price_window') %}
    price,
    lag(price, {{ s.cycle }}) over timeline as price_cycle_before,
    {%- endif %}
    period
from planned
window timeline as (partition by series_id order by period)
