-- Each price with the periods that it holds for: a price stays until the next one.
{{ config(enabled='price' in settings().plans) }}
{# The largest whole number of 32 bits stands for a price that has no end yet. #}
{% set no_end = 2 ** 31 - 1 %}

with priced as (

    select
        series_id,
        period,
        price,
        lag(price) over (partition by series_id order by period) as previous_price
    from {{ ref('shelfcast', 'plans') }}
    where price is not null

)

select
    series_id,
    price,
    previous_price,
    period as first_period,
    coalesce(lead(period) over (partition by series_id order by period) - 1, {{ no_end }}) as last_period
from priced
where price is distinct from previous_price
