{{ config(enabled=staged('favorita')) }}

select
    store_nbr as attr_store_nbr,
    item_nbr as attr_item_nbr,
    {{ to_period('sales.date') }} as period,
    unit_sales as units,
    onpromotion
from {{ csv_file(data_file('train.csv'), {
    'date': 'date', 'store_nbr': 'int', 'item_nbr': 'int', 'unit_sales': 'double', 'onpromotion': 'boolean?',
}) }} as sales
