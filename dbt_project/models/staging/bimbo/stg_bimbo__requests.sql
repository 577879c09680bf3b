{% set keys = ['Agencia_ID', 'Canal_ID', 'Ruta_SAK', 'Cliente_ID', 'Producto_ID'] %}
{{ config(enabled=staged('bimbo')) }}

select
    id,
    {%- for key in keys %}
    {{ key }} as {{ attribute(key) }},
    {%- endfor %}
    semana as period
from {{ csv_file(data_file('test.csv', required=false), dict.fromkeys(['id', 'Semana'] + keys, 'int')) }} as requests
