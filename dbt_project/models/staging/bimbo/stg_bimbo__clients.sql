-- A client's type, from the first of these patterns that its name holds. An id may be listed under several spellings.
{{ config(enabled=staged('bimbo')) }}
{% set types = {
    'unidentified': 'NO +IDENTIFICADO|SIN +NOMBRE',
    'consignment': 'REMISION',
    'school': 'ESCUELA|COLEGIO|UNIVERSIDAD|INSTITUTO|PREPARATORIA|SECUNDARIA|PRIMARIA',
    'chain store': 'OXXO|WAL *MART|SAMS|SORIANA|CHEDRAUI|AURRERA|ELEVEN|COMERCIAL +MEXICANA|SUPERAMA',
    'pharmacy': 'FARMA|BOTICA',
    'hospital': 'HOSPITAL|CLINICA',
    'restaurant': 'RESTAURAN|CAFE|TACO|TORTA|BURGE|PIZZ|COCINA|LONCHERIA|COMEDOR|FONDA',
    'fresh food': 'CARNICERIA|FRUT|VERDU|CREMERIA|PANADERIA|TORTILLERIA|POLLERIA',
    'government': 'CONASUPO|DICONSA|LICONSA|ISSSTE',
    'small shop': 'ABARROTES|TIENDA|MISCELANEA|SUPER|MINI|DEPOSITO|PUESTO|MODELORAMA',
} %}

with clients as (

    select
        cliente_id,
        min(upper(nombrecliente)) as name
    from {{ csv_file(data_file('cliente_tabla.csv', required=false), {'Cliente_ID': 'int', 'NombreCliente': 'string'}) }} as listed
    group by cliente_id

)

select
    cliente_id,
    case
        {%- for type, pattern in types.items() %}
        when regexp_extract(name, '({{ pattern }})', 1) <> '' then '{{ type }}'
        {%- endfor %}
        else 'other'
    end as client_type
from clients
