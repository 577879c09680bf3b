{{ config(enabled=staged('favorita')) }}

select
    {{ to_period('oil.date') }} as period,
    cast(null as string) as place,
    'oil' as driver,
    dcoilwtico as value
from {{ csv_file(data_file('oil.csv'), {'date': 'date', 'dcoilwtico': 'double?'}) }} as oil

union all

select
    {{ to_period('footfall.date') }} as period,
    cast(store_nbr as string) as place,
    'footfall' as driver,
    transactions as value
from {{ csv_file(data_file('transactions.csv'), {'date': 'date', 'store_nbr': 'int', 'transactions': 'double'}) }} as footfall
