-- Past prices are seen only on days that sold, so they are history and not a plan for the target.
{{ config(enabled=staged('dmc2020')) }}

with promo_dates as (

    select
        attr_itemid,
        {{ each_part('promotion') }} as promo_date
    from {{ ref('shelfcast', 'stg_dmc2020__infos') }}

)

select
    attr_itemid,
    period,
    cast(null as double) as promo,
    price
from {{ ref('shelfcast', 'stg_dmc2020__demand') }}

union all

select
    attr_itemid,
    {{ to_period('trim(promo_date)') }} as period,
    1e0 as promo,
    cast(null as double) as price
from promo_dates
where trim(promo_date) <> ''
