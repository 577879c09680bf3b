-- A rating of 0 means that the item has none.
{{ config(enabled=staged('dmc2020')) }}
{% set items = csv_file(data_file('items.csv'), {
    'itemID': 'int', 'brand': 'string?', 'manufacturer': 'string?', 'customerRating': 'double?',
    'category1': 'string?', 'category2': 'string?', 'category3': 'string?', 'recommendedRetailPrice': 'double?',
}, '|') %}
{% do refuse_repeats(items, ['itemID'], 'items.csv') %}

with ids as (

    select itemid as attr_itemid from {{ items }} as items
    union distinct
    select attr_itemid from {{ ref('shelfcast', 'stg_dmc2020__infos') }}
    union distinct
    select attr_itemid from {{ ref('shelfcast', 'stg_dmc2020__demand') }}

)

select
    ids.attr_itemid,
    items.brand as attr_brand,
    items.manufacturer as attr_manufacturer,
    items.category1 as attr_category1,
    items.category2 as attr_category2,
    items.category3 as attr_category3,
    nullif(items.customerrating, 0) as attr_rating,
    items.recommendedretailprice as attr_list_price,
    infos.price as attr_price,
    1e0 as weight,
    cast(null as string) as place,
    items.itemid is not null or infos.attr_itemid is not null as is_listed,
    cast(null as int) as launch_period,
    cast(null as int) as end_period,
    infos.price as unit_value,
    cast(null as double) as stock
from ids
left join {{ items }} as items on ids.attr_itemid = items.itemid
left join {{ ref('shelfcast', 'stg_dmc2020__infos') }} as infos on ids.attr_itemid = infos.attr_itemid
