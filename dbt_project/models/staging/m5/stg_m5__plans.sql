-- A week's price is dated to its first day.
{{ config(enabled=staged('m5')) }}

with weeks as (

    select
        wm_yr_wk,
        min(period) as period
    from {{ ref('shelfcast', 'stg_m5__calendar') }}
    group by wm_yr_wk

)

select
    prices.item_id as attr_item_id,
    prices.store_id as attr_store_id,
    weeks.period,
    cast(null as double) as promo,
    prices.sell_price as price
from {{ csv_file(data_file('sell_prices.csv'), {
    'store_id': 'string', 'item_id': 'string', 'wm_yr_wk': 'int', 'sell_price': 'double',
}) }} as prices
inner join weeks on prices.wm_yr_wk = weeks.wm_yr_wk
