{{ config(enabled=staged('favorita')) }}

select
    id,
    store_nbr as attr_store_nbr,
    item_nbr as attr_item_nbr,
    {{ to_period('requests.date') }} as period,
    onpromotion
from {{ csv_file(data_file('test.csv', required=false), {
    'id': 'bigint', 'date': 'date', 'store_nbr': 'int', 'item_nbr': 'int', 'onpromotion': 'boolean?',
}) }} as requests
