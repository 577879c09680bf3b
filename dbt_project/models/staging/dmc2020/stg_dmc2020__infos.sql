{{ config(enabled=staged('dmc2020')) }}
{% set infos = csv_file(data_file('infos.csv'), {'itemID': 'int', 'simulationPrice': 'double', 'promotion': 'string?'}, '|') %}
{% do refuse_repeats(infos, ['itemID'], 'infos.csv') %}
{% set unreadable %}
    select concat('infos.csv: the promotion of itemID ', itemid, ' is "', promotion, '". Write dates like 2018-07-01,2018-07-02.')
    from {{ infos }} as infos
    where regexp_extract(promotion, '^( *[0-9]{4}-[0-9]{2}-[0-9]{2} *,?)* *$', 0) <> promotion
{% endset %}
{% do refuse_rows(unreadable) %}

select
    itemid as attr_itemid,
    simulationprice as price,
    promotion
from {{ infos }} as infos
