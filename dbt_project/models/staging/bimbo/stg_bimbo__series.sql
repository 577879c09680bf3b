{{ config(enabled=staged('bimbo')) }}
{% set towns = csv_file(data_file('town_state.csv'), {'Agencia_ID': 'int', 'Town': 'string?', 'State': 'string?'}) %}
{% do refuse_repeats(towns, ['Agencia_ID'], 'town_state.csv') %}

with combinations as (

    select {{ key_columns() }} from {{ ref('shelfcast', 'stg_bimbo__demand') }}
    union distinct
    select {{ key_columns() }} from {{ ref('shelfcast', 'stg_bimbo__requests') }}

)

select
    combinations.*,
    products.short_name as attr_short_name,
    products.brand as attr_brand,
    products.grams as attr_grams,
    products.pieces as attr_pieces,
    products.grams / nullif(products.pieces, 0) as attr_grams_per_piece,
    clients.client_type as attr_client_type,
    towns.town as attr_town,
    towns.state as attr_state,
    1e0 as weight,
    cast(null as string) as place,
    true as is_listed,
    cast(null as int) as launch_period,
    cast(null as int) as end_period,
    cast(null as double) as unit_value,
    cast(null as double) as stock
from combinations
left join {{ ref('shelfcast', 'stg_bimbo__products') }} as products on combinations.attr_producto_id = products.producto_id
left join {{ ref('shelfcast', 'stg_bimbo__clients') }} as clients on combinations.attr_cliente_id = clients.cliente_id
left join {{ towns }} as towns on combinations.attr_agencia_id = towns.agencia_id
