{{ config(enabled=staged('favorita')) }}
{% set items = csv_file(data_file('items.csv'), {
    'item_nbr': 'int', 'family': 'string?', 'class': 'string?', 'perishable': 'int',
}) %}
{% set stores = csv_file(data_file('stores.csv'), {
    'store_nbr': 'int', 'city': 'string?', 'state': 'string?', 'type': 'string?', 'cluster': 'string?',
}) %}
{% do refuse_repeats(items, ['item_nbr'], 'items.csv') %}
{% do refuse_repeats(stores, ['store_nbr'], 'stores.csv') %}

with mentioned as (

    select distinct
        attr_store_nbr,
        attr_item_nbr,
        false as is_listed
    from {{ ref('shelfcast', 'stg_favorita__demand') }}

    union all

    select distinct
        attr_store_nbr,
        attr_item_nbr,
        true as is_listed
    from {{ ref('shelfcast', 'stg_favorita__requests') }}

),

pairs as (

    select
        attr_store_nbr,
        attr_item_nbr,
        bool_or(is_listed) as is_listed
    from mentioned
    group by attr_store_nbr, attr_item_nbr

)

select
    pairs.attr_store_nbr,
    pairs.attr_item_nbr,
    items.family as attr_family,
    items.class as attr_class,
    items.perishable as attr_perishable,
    stores.city as attr_city,
    stores.state as attr_state,
    stores.type as attr_store_type,
    stores.cluster as attr_cluster,
    1 + 0.25e0 * coalesce(items.perishable, 0) as weight,
    cast(pairs.attr_store_nbr as string) as place,
    pairs.is_listed,
    cast(null as int) as launch_period,
    cast(null as int) as end_period,
    cast(null as double) as unit_value,
    cast(null as double) as stock
from pairs
left join {{ items }} as items on pairs.attr_item_nbr = items.item_nbr
left join {{ stores }} as stores on pairs.attr_store_nbr = stores.store_nbr
