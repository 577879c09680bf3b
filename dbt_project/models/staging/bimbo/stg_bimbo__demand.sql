{% set keys = ['Agencia_ID', 'Canal_ID', 'Ruta_SAK', 'Cliente_ID', 'Producto_ID'] %}
{{ config(enabled=staged('bimbo')) }}

select
    {%- for key in keys %}
    {{ key }} as {{ attribute(key) }},
    {%- endfor %}
    semana as period,
    demanda_uni_equil as units,
    dev_uni_proxima as driver_returns
from {{ csv_file(data_file('train.csv'), dict(
    dict.fromkeys(['Semana'] + keys, 'int'), Demanda_uni_equil='double', Dev_uni_proxima='double',
)) }} as sales
