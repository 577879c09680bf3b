{{ config(enabled=staged('dmc2020')) }}

select
    itemid as attr_itemid,
    {{ to_period('order_lines.time') }} as period,
    sum(order_lines.{{ quoted('order') }}) as units,
    cast(count(*) as double) as driver_orders,
    round(avg(salesprice), 4) as price
from {{ csv_file(data_file('orders.csv'), {
    'time': 'timestamp', 'itemID': 'int', 'order': 'double', 'salesPrice': 'double',
}, '|') }} as order_lines
group by 1, 2
