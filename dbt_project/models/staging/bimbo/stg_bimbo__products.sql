-- A name reads like "Pan Dulce 6p 42 5g Prom BIM 1234": short name, pieces, weight (here 42.5 g), brand and id.
{{ config(enabled=staged('bimbo')) }}
{% set products = csv_file(data_file('producto_tabla.csv'), {'Producto_ID': 'int', 'NombreProducto': 'string'}) %}
{% set weight = '(?i)(?:^| )([0-9]+(?: [0-9]{1,2})?) ?(kg|g|ml)(?: |$)' %}
{% do refuse_repeats(products, ['Producto_ID'], 'producto_tabla.csv') %}

with parts as (

    select
        producto_id,
        trim(regexp_extract(nombreproducto, '^([^0-9]*)', 1)) as short_name,
        regexp_extract(nombreproducto, '([A-Za-z]+) [0-9]+ *$', 1) as brand,
        regexp_extract(nombreproducto, '(?i)([0-9]+)p(?:q|z)?(?: |$)', 1) as pieces,
        replace(regexp_extract(nombreproducto, '{{ weight }}', 1), ' ', '.') as amount,
        lower(regexp_extract(nombreproducto, '{{ weight }}', 2)) as unit
    from {{ products }} as products

)

select
    producto_id,
    nullif(short_name, '') as short_name,
    nullif(brand, '') as brand,
    try_cast(pieces as double) as pieces,
    try_cast(amount as double) * case unit when 'kg' then 1000 else 1 end as grams
from parts
